import { once } from 'node:events';
import { connect } from 'node:net';
import path from 'node:path';

export const TCP_ECHO = path.join(__dirname, '../firmware/tcp-echo.elf');

export const portIn = (text) => Number(/listening on 127\.0\.0\.1:(\d+)/.exec(text)[1]);

/** A client on this computer that collects what it gets. */
export function dial(port) {
  const socket = connect(port, '127.0.0.1');
  const client = {
    socket,
    received: '',
    /** Gives the error's code, if it ended with one. */
    closed: once(socket, 'close').then(
      () => undefined,
      ({ code }) => code,
    ),
    async hears(text) {
      while (!client.received.includes(text)) await once(socket, 'data');
    },
  };
  socket.setEncoding('latin1').on('data', (chunk) => (client.received += chunk));
  return client;
}

/** Sends text, ends its side, and gives all that comes back. */
export async function exchange(port, text) {
  const client = dial(port);
  client.socket.end(text, 'latin1');
  await client.closed;
  return client.received;
}
