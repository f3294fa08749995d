import { byId } from './dom';

const ANSWER_MILLIS = 4000;
const TOKEN_KEY = 'tickbridge-token';

const dialog = byId<HTMLDialogElement>('sign-in');
const input = byId<HTMLInputElement>('token');

dialog.addEventListener('submit', (event) => {
  event.preventDefault();
  sessionStorage.setItem(TOKEN_KEY, input.value.trim());
  location.reload();
});

/** Paths are relative, so that a proxy may serve the page under a path of its own. */
export async function get<Answer>(path: string): Promise<Answer> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers: HeadersInit = token === null ? {} : { authorization: `Bearer ${token}` };
  const response = await fetch(path, { headers, signal: AbortSignal.timeout(ANSWER_MILLIS) });
  if (response.status === 401 && !dialog.open) {
    byId('refused').hidden = token === null;
    dialog.showModal();
  }
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return (await response.json()) as Answer;
}

export function openSocket(): WebSocket {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const encoded = token && btoa(token).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  const url = new URL('v1/stream', location.href).href.replace(/^http/, 'ws');
  return new WebSocket(url, encoded ? ['tickbridge', `bearer.${encoded}`] : []);
}
