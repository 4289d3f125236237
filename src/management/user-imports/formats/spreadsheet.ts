import { LeftOut } from '../problems.js';

const ERROR = /^#(NAME\?|VALUE!|REF!|NUM!|DIV\/0!|N\/A|ERROR!)$/;
const ROUNDED = /^[+-]?\d([.,]\d+)?E\+\d+$/i;
/** A spreadsheet keeps 15 digits. */
const CUT_OFF = /^\d{15}0{3,}$/;
/** What is left of `+1-555-0100` once it has been worked out. */
const DIFFERENCE = /^-\d+$/;

const damaged = (column: string, how: string): LeftOut =>
  new LeftOut(`${column} seems damaged by a spreadsheet: ${how}. Export it again, as text.`);

/** An id, a username or a phone number, without what a spreadsheet added. @throws LeftOut if digits are lost */
export function undamaged(
  column: 'external_id' | 'username' | 'phone_number',
  text: string,
): string {
  if (ERROR.test(text)) throw damaged(column, 'it is an error such as #NAME?');
  if (ROUNDED.test(text)) throw damaged(column, 'it is rounded, as in 4.91701E+12');
  if (CUT_OFF.test(text)) throw damaged(column, 'it has only zeros after 15 digits');
  if (column === 'phone_number' && DIFFERENCE.test(text))
    throw damaged(column, 'it is a negative number');
  return text.replace(/^="(.*)"$|^'([+\d][\d ()-]*)$|^(\d+)\.0$/, '$1$2$3');
}
