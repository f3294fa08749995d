// Reads a topic with the client of the build at ROOT: node stream-events.js ROOT SERVERS_JSON TOPIC
const [root, servers, topic] = process.argv.slice(2);
const { streamEvents } = require(`${root}/dist/client.js`);

(async () => {
  let [count, latest] = [0, 0n];
  for await (const { eventTime } of streamEvents(JSON.parse(servers), topic, { from: 'beginning', stopAtEnd: true })) {
    count++;
    if (eventTime > latest) latest = eventTime;
  }
  console.error(`${count} events until ${latest}`);
})();
