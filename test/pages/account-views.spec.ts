import * as views from '../../src/management/account/views/index.js';
import { accountCases } from './support/account-cases.js';
import { checkViews, ENGLISH } from './support/view-checks.js';

checkViews(views, accountCases);

test('a required factor offers no removal', () => {
  const [, props] = accountCases('plain').find(([name]) => name === 'factorsPage');
  const render = (state) =>
    views.factorsPage(ENGLISH, { ...props, factors: [{ type: 'totp', state }] }).html;
  expect(render('on')).toContain('value="remove_totp"');
  expect(render('required')).not.toContain('value="remove_totp"');
});
