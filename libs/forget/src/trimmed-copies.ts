import { PDF_PROFILE, type Lake } from '@pagelake/lake';
import { confinedKey, sha256, type Store } from '@pagelake/storage';

export interface Trimmed {
  file_id: string;
  /** Each that the file has had: it depends on the input that the file was found in. */
  relative_paths: readonly string[];
}

/**
 * Removes the files' trimmed copies, by the names that the profiler can give one. Returns the copies that pdf_profile
 * places elsewhere: this lake may be a copy of another, whose files are not ours to delete.
 */
export async function removeTrimmedCopies(
  files: readonly Trimmed[],
  { lake, state, trimmed }: { lake: Lake; state: Store; trimmed: Store },
): Promise<string[]> {
  const recorded = new Map<unknown, string>();
  const filter = { columns: ['file_id', 'trimmed_path'], keys: files.map(({ file_id }) => file_id) };
  for await (const row of lake.read(PDF_PROFILE.name, filter)) {
    if (typeof row.trimmed_path === 'string') recorded.set(row.file_id, row.trimmed_path);
  }

  const elsewhere: string[] = [];
  for (const { file_id, relative_paths } of files) {
    const path = recorded.get(file_id);
    const keys = [`${file_id}.pdf`];
    const claims: string[] = [];
    for (const wished of relative_paths.filter(Boolean).map(confinedKey)) {
      keys.push(wished.replace(/(\.pdf)?$/i, `.${file_id.slice(0, 12)}.pdf`));
      const claim = `v1/trimmed/${sha256(trimmed.uri(wished).toLowerCase())}`;
      const owner = await state.get(claim);
      if (String(owner) === file_id) claims.push(claim);
      // A claim is made under the copy's full path, so a lake that was moved has none.
      if (owner ? String(owner) === file_id : path?.endsWith(`/${wished}`)) keys.push(wished);
    }
    for (const key of keys) if (await trimmed.stat(key)) await trimmed.delete(key);
    for (const claim of claims) await state.delete(claim);
    if (path && !keys.some((key) => trimmed.uri(key) === path)) elsewhere.push(path);
  }
  return elsewhere;
}
