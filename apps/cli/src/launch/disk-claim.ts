// Keeps a second cluster off a cluster disk. Each would arbitrate the files with a lock manager of its
// own, and they would overwrite each other's work.
//
// The claim is a local socket named after the directory. Only one process can listen on it, and the
// system ends that however the process ends, so a crash leaves nothing to clear up by hand.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { realpathSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { codeOf } from '@vaxcluster/sim';

/** Holds the directory, which must exist, until this process ends. Rejects if another has it. */
export async function claimDisk(directory: string): Promise<void> {
  const address = socketAddress(realpathSync.native(directory));
  if (await listenOn(address)) return;
  if (await isAbandonedFile(address)) {
    rmSync(address, { force: true });
    if (await listenOn(address)) return;
  }
  throw new Error(
    `another cluster is running on ${directory}; stop it, or give this one its own --data`,
  );
}

/** Linux and Windows have names that are not files. Elsewhere a socket's file outlives a crash. */
function socketAddress(directory: string): string {
  const name = `vaxcluster-${createHash('sha256').update(directory).digest('hex').slice(0, 32)}`;
  if (process.platform === 'linux') return `\0${name}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `/tmp/${name}.sock`;
}

/** False if the address is taken. */
async function listenOn(address: string): Promise<boolean> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(address), 'listening');
    return true;
  } catch (error) {
    if (codeOf(error) === 'EADDRINUSE') return false;
    throw error;
  }
}

async function isAbandonedFile(address: string): Promise<boolean> {
  if (!address.startsWith('/')) return false;
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return false;
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED';
  } finally {
    socket.destroy();
  }
}
