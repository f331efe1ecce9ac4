// Calls on the console's API. Addresses are relative, so the page works behind a proxy's prefix too.

/** Rejects with the console's own line about what went wrong. */
export async function call<Reply>(path: string, body?: object, method = 'POST'): Promise<Reply> {
  const sending = { method, headers: { 'Content-Type': 'application/json' } };
  const response = await fetch(path, body && { ...sending, body: JSON.stringify(body) }).catch(
    () => {
      throw new Error('the console does not answer');
    },
  );
  const reply: unknown = await response.json().catch(() => ({}));
  if (response.ok) return reply as Reply;
  throw new Error((reply as { error?: string }).error ?? `the console answered ${response.status}`);
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export interface SocketListener<Message> {
  readonly onMessage: (message: Message) => void;
  readonly onClose: () => void;
}

export function openSocket<Message>(path: string, listener: SocketListener<Message>): WebSocket {
  const socket = new WebSocket(new URL(path, location.href).href.replace(/^http/, 'ws'));
  socket.onmessage = ({ data }) => listener.onMessage(JSON.parse(data as string) as Message);
  socket.onclose = listener.onClose;
  return socket;
}

/** Its listener hears no more. */
export function abandon(socket: WebSocket | undefined): void {
  if (!socket) return;
  socket.onmessage = socket.onclose = null;
  socket.close();
}
