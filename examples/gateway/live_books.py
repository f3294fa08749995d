"""Keeps many books live over one WebSocket, and prints the best bid and ask of each as they change.

    pip install websockets
    python live_books.py 500

GATEWAY is the gateway's address, and TICKBRIDGE_GATEWAY_TOKEN its token if it has one.
"""

import json
import os
import sys
import time
from decimal import Decimal
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

GATEWAY = os.environ.get("GATEWAY", "http://127.0.0.1:8080")
TOKEN = os.environ.get("TICKBRIDGE_GATEWAY_TOKEN")
HEADERS = {"Authorization": f"Bearer {TOKEN}"} if TOKEN else {}
# The gateway sends a heartbeat each second, and none to a reader that has fallen behind.
HEARTBEAT_SECONDS = 3


def listed(**terms):
    """The ids of the instruments with these terms, such as kind="OPTION", underlying="TTE"."""
    while True:
        with urlopen(Request(f"{GATEWAY}/v1/listings?{urlencode(terms)}", headers=HEADERS)) as answer:
            page = json.load(answer)
        yield from (instrument["instrumentId"] for instrument in page["instruments"])
        if page["next"] is None:
            return
        terms["after"] = page["next"]


def follow(names, levels=10):
    """Yields a book whenever it changes, until the gateway is lost. Each side maps a price to its level."""
    books = {}
    with connect(f"{GATEWAY.replace('http', 'ws', 1)}/v1/stream", additional_headers=HEADERS) as socket:
        for name in names:
            request = {"type": "subscribe", "id": name, "instrumentId": name, "levels": levels, "trades": False}
            socket.send(json.dumps(request))
        deadline = time.monotonic() + HEARTBEAT_SECONDS
        while time.monotonic() < deadline:
            message = json.loads(socket.recv(timeout=max(0, deadline - time.monotonic())))
            if message["type"] == "heartbeat":
                deadline = time.monotonic() + HEARTBEAT_SECONDS
            elif message["type"] == "error":
                print(f"{message['id']}: {message['message']}", file=sys.stderr)
            elif message["type"] in ("image", "update"):
                change = message.get("book", message)
                if message["type"] == "image":
                    books[message["id"]] = {**change, "bids": {}, "asks": {}}
                book = books[message["id"]]
                book["marketSequence"] = change["marketSequence"]
                for side in ("bids", "asks"):
                    for level in change[side]:
                        book[side][level["price"]] = level
                        if level["quantity"] == "0":
                            del book[side][level["price"]]
                yield book


def best(book, side):
    """The best limit price, exactly. Market orders have no price."""
    prices = [int(price) for price in book[side] if price is not None]
    if not prices or book["priceDecimals"] is None:
        return None
    return format(Decimal(max(prices) if side == "bids" else min(prices)).scaleb(-book["priceDecimals"]), "f")


def main(count):
    shares = [name for name, _ in zip(listed(kind="EQUITY"), range(count))]
    while True:
        try:
            for book in follow(shares):
                line = {name: book[name] for name in ("instrumentId", "state", "marketSequence")}
                print(json.dumps({**line, "bid": best(book, "bids"), "ask": best(book, "asks")}), flush=True)
        except BrokenPipeError:
            return
        except (OSError, WebSocketException):  # A TimeoutError is an OSError.
            pass
        print(json.dumps({"instrumentId": None, "state": "STALE"}), flush=True)
        time.sleep(1)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
