// Messages over a WebSocket that mends itself. Each is the length of its JSON, the JSON, and any bytes.

const LENGTH_BYTES = 4;
const FIRST_WAIT = 200;
const LONGEST_WAIT = 2000;

/** @returns {import("./link.js").Transport} */
export function socketTransport() {
  /** @type {WebSocket} */
  let socket;
  return {
    urlOf: (number) => `files/${number}`,
    send(message, data) {
      const text = new TextEncoder().encode(JSON.stringify(message));
      const frame = new Uint8Array(LENGTH_BYTES + text.length + (data?.byteLength ?? 0));
      new DataView(frame.buffer).setUint32(0, text.length);
      frame.set(text, LENGTH_BYTES);
      if (data) frame.set(new Uint8Array(data), LENGTH_BYTES + text.length);
      socket.send(frame);
    },
    open(hear, changed) {
      let wait = FIRST_WAIT;
      const connect = () => {
        socket = new WebSocket(`ws://${location.host}/socket`);
        socket.binaryType = "arraybuffer";
        socket.onopen = () => {
          wait = FIRST_WAIT;
          changed(true);
        };
        socket.onmessage = ({ data }) => {
          const length = new DataView(data).getUint32(0);
          const text = new TextDecoder().decode(new Uint8Array(data, LENGTH_BYTES, length));
          hear(JSON.parse(text), new Blob([new Uint8Array(data, LENGTH_BYTES + length)]));
        };
        socket.onclose = () => {
          changed(false);
          setTimeout(connect, wait);
          wait = Math.min(2 * wait, LONGEST_WAIT);
        };
      };
      connect();
      return () => {};
    },
  };
}
