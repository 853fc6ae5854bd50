import { codeOf, messageOf, PagelakeError } from './index.ts';

/**
 * Loads a package that the default install leaves out. If it is missing, the error gives the install command.
 * `purpose` names what needs it, such as `--engine paddle`.
 */
export async function importPeer<T>(
  name: string,
  purpose: string,
  load: () => Promise<T>,
  install = `npm install ${name}`,
): Promise<T> {
  try {
    return await load();
  } catch (error) {
    // Node names the package that it could not find, which may also be one that this package needs.
    const isMissing = codeOf(error)?.endsWith('MODULE_NOT_FOUND') && messageOf(error).includes(`'${name}`);
    if (!isMissing) throw error;
    const message = `${purpose} needs the package ${name}, which is not installed. Run: ${install}`;
    throw new PagelakeError('usage', 'peer_missing', message, { cause: error });
  }
}
