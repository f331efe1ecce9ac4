// The reply to a GET. It is asked for again whenever `occasion` changes.
import { useEffect, useState } from 'preact/hooks';
import { call, messageOf } from './api';

export function useReply<Reply>(
  path: string,
  occasion: unknown,
): { reply?: Reply; error?: string } {
  const [state, setState] = useState<{ reply?: Reply; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    call<Reply>(path).then(
      (reply) => isWanted && setState({ reply }),
      (error: unknown) => isWanted && setState((old) => ({ ...old, error: messageOf(error) })),
    );
    return () => void (isWanted = false);
  }, [path, occasion]);
  return state;
}
