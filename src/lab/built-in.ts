import type { CharacterName } from '../characters/index.ts';
import { SinewError } from '../model/errors.ts';

export async function fetchCharacter(name: CharacterName, signal: AbortSignal): Promise<File> {
  const response = await fetch(`./characters/${name}.glb`, { signal }).catch(() => undefined);
  if (!response?.ok) {
    const cause = response ? `The server answered ${response.status}` : 'The server did not answer';
    throw new SinewError('invalid-file', `${name}: ${cause}. Check the connection and choose it again.`);
  }
  return new File([await response.blob()], name);
}
