import tls from 'node:tls';

let trusted = false;

/** Node trusts only the list that it was built with, so a company's own authority on this machine would be refused. */
export function trustSystemAuthorities(): void {
  if (trusted) return;
  trusted = true;
  tls.setDefaultCACertificates([...tls.getCACertificates('default'), ...tls.getCACertificates('system')]);
}
