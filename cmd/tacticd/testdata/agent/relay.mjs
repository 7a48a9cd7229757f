// Runs a server under the official client, and relays a test's lines of JSON to it:
//   {id, name, arguments} calls a tool, {id} lists the tools, and {cancel: id} cancels a call.
// It prints {pid} first, then {id, progress} during a call, and {id, result} or {id, error} at its end.
import { createInterface } from "node:readline";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";

const say = (message) => console.log(JSON.stringify(message));
const [command, ...args] = process.argv.slice(2);
const transport = new StdioClientTransport({ command, args, env: process.env });
const client = new Client({ name: "relay", version: "1" });
await client.connect(transport);
say({ pid: transport.pid });

const calls = new Map();
for await (const line of createInterface({ input: process.stdin })) {
  const { id, cancel, ...call } = JSON.parse(line);
  if (cancel) {
    calls.get(cancel).abort();
    continue;
  }
  calls.set(id, new AbortController());
  const options = {
    signal: calls.get(id).signal,
    resetTimeoutOnProgress: true,
    onprogress: (progress) => say({ id, progress }),
  };
  (call.name ? client.callTool(call, options) : client.listTools()).then(
    (result) => say({ id, result }),
    (error) => say({ id, error: String(error) }),
  );
}
await client.close();
