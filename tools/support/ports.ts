// TCP ports on the loopback address.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';

export async function occupyPort(): Promise<{ server: Server; port: number }> {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}

export async function freePort(): Promise<number> {
  const { server, port } = await occupyPort();
  await once(server.close(), 'close');
  return port;
}
