"""Bars, spreads and a plot of one instrument, from a capture: python research.py CAPTURE NAME"""
import subprocess
import sys

import pandas
from matplotlib import pyplot

capture, name = sys.argv[1:]

# %% Once for each capture.
subprocess.run(["tickbridge", "replay", capture, "--out", "archive", "--format", "parquet"], check=True)


def history(kind, *options):
    query = ["history", kind, "--archive", "archive", "--instrument", name, "--emm", "1", *options]
    subprocess.run(["tickbridge", *query, "--out", f"{kind}.parquet"], check=True)
    return pandas.read_parquet(f"{kind}.parquet")


# %% Bars. Cancelled trades are out already; what is marked is for us to judge.
bars = history("bars", "--interval", "5s").set_index("start")
sure = bars[~bars.inDoubt & ~bars.ambiguous]
print(f"bars: {len(sure)} of {len(bars)} are sure, with a volume of {sure.volume.sum():.0f}")

# %% The quoted spread, by how long each lasted. A STALE row has no prices, and a book may cross in an auction.
top = history("top")
top["spread"] = (top.askPrice1 - top.bidPrice1).where(lambda spread: spread > 0)
top["seconds"] = (top.groupby("tradingDay").eventTime.shift(-1) - top.eventTime).dt.total_seconds()
quoted = top.dropna(subset=["spread", "seconds"])
print(f"quoted spread: {(quoted.spread * quoted.seconds).sum() / quoted.seconds.sum():.6f}")

# %% The effective spread: twice what the aggressor paid beyond the middle of the BBO that it met.
trades = history("trades-bbo").query("category == 'LIT' and aggressor != 'UNKNOWN' and not inDoubt and not ambiguous")
trades = trades.dropna(subset=["bidPrice", "askPrice"])
paid = (trades.price - (trades.bidPrice + trades.askPrice) / 2) * trades.aggressor.map({"BUY": 2, "SELL": -2})
print(f"effective spread: {(paid * trades.quantity).sum() / trades.quantity.sum():.6f}")

# %%
figure, (prices, spreads, volumes) = pyplot.subplots(3, sharex=True, height_ratios=[3, 1, 1], figsize=(10, 7))
prices.step(top.eventTime, top[["bidPrice1", "askPrice1"]], where="post", linewidth=0.7, label=["bid", "ask"])
prices.plot(trades.eventTime, trades.price, "k.", markersize=3, label="trade")
prices.set(title=name, ylabel="price")
prices.legend()
spreads.step(top.eventTime, top.spread, where="post", linewidth=0.7)
spreads.set(ylabel="spread")
volumes.bar(sure.index, sure.volume, width=pandas.Timedelta("4.5s"), align="edge")
volumes.set(ylabel="volume", xlabel="UTC")
figure.savefig("research.png")
