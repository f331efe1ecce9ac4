// What the console's WebSockets have in common. A client that cannot keep up, or stops answering
// pings, is disconnected.
import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import type { ServerMessage } from './terminal-messages';

/** Of each kind. */
export const MAX_SESSIONS = 128;
const MAX_BUFFERED_BYTES = 8 * 1024 * 1024;
const PING_MS = 15_000;

export function queryOf(request: IncomingMessage): Record<string, string> {
  return Object.fromEntries(new URL(request.url ?? '', 'ws://console').searchParams);
}

export function whileOpen(socket: WebSocket, intervalMs: number, action: () => void): void {
  const timer = setInterval(action, intervalMs);
  socket.on('close', () => clearInterval(timer));
}

export function dropWhenSilent(socket: WebSocket): void {
  let hasAnswered = true;
  socket.on('pong', () => (hasAnswered = true));
  whileOpen(socket, PING_MS, () => {
    if (!hasAnswered) return socket.terminate();
    hasAnswered = false;
    socket.ping();
  });
}

export function send(socket: WebSocket, message: ServerMessage): void {
  if (socket.bufferedAmount > MAX_BUFFERED_BYTES) socket.terminate();
  else if (socket.readyState === socket.OPEN) socket.send(JSON.stringify(message));
}

export function finish(socket: WebSocket, message: ServerMessage): void {
  send(socket, message);
  socket.close();
}

export function fail(socket: WebSocket, reason: string): void {
  finish(socket, { event: 'error', data: reason });
}
