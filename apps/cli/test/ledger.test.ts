import { asKnown } from '@pagelake/file-discovery';
import { expect, it } from 'vitest';
import { aJob } from '../../../test/event-fixtures/events.ts';
import { Ledger } from '../src/run/ledger.ts';

const mail = aJob({ file_id: 'mail', attachment_ids: ['forwarded'] });
const forwarded = aJob({ file_id: 'forwarded', parent_file_id: 'mail', attachment_ids: ['invoice'] });
const invoice = aJob({ file_id: 'invoice', parent_file_id: 'forwarded' });

it.each([[[mail, forwarded, invoice]], [[invoice, forwarded, mail]], [[forwarded, mail, invoice]]])(
  'waits for nested attachments where the stages run elsewhere, in any order of results',
  (jobs) => {
    const ledger = new Ledger(false);
    ledger.discovered({ action: 'submitted', file: asKnown(mail, 'processing') });
    for (const job of jobs) {
      expect(ledger.open.size).toBeGreaterThan(0);
      ledger.stored({ event: { job, status: 'completed', error: null, tally: null } });
    }
    expect(ledger.open.size).toBe(0);
  },
);
