import { expect, it } from 'vitest';
import { aJob, aPage } from '../../../test/event-fixtures/events.ts';
import { verdictOn } from '../src/verdict.ts';

it('gives a file the message and the code of its worst page', () => {
  const pages = [
    aPage(aJob(), 1, 3),
    aPage(aJob(), 2, 3, { status: 'partial', error: 'Unread.', error_code: 'ocr_is_off' }),
    aPage(aJob(), 3, 3, { status: 'failed', error: 'Too slow.', error_code: 'time_limit' }),
  ];
  expect(verdictOn(pages)).toEqual({ status: 'partial', error: 'Pages 2, 3: Too slow.', error_code: 'time_limit' });
  expect(verdictOn(pages.slice(0, 1))).toEqual({ status: 'completed', error: null, error_code: null });
});
