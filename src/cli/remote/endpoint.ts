import type { Command, Context, Values } from '../command.js';
import { usageError } from '../failure.js';
import { type Field, flagOf, integer, json, required, text, toggle } from '../fields.js';
import { isRecord } from '../terminal/format.js';
import type { Api, Reply } from './api.js';
import { IDS, segment, withIds } from './ids.js';

export interface EndpointOptions {
  fields?: Field[];
  /** Ids that are not sent, and only help to find another by its name. */
  within?: Field[];
  columns?: string[];
  paging?: keyof typeof PAGING;
  /** A question that must be answered first. `:user` and the like stand for what was typed. */
  confirm?: string;
  /** Turns the fields that are not part of the path into what is sent. */
  body?: (sent: Values, ids: Values, api: Api) => Values | Promise<Values>;
  /** Turns the reply into what is shown. */
  view?: (reply: Values, path: string, api: Api) => Values | Promise<Values>;
  /** Shortens a list's row for the table. JSON output is left whole. */
  row?: (row: Values) => Values;
  /** For a PUT that means something with no field. */
  mayBeEmpty?: boolean;
  /** For a document that no table suits. */
  alwaysJson?: boolean;
  note?: string;
}

const ALL = toggle('all', 'fetch every page');
const PAGING = {
  pages: [integer('page', 'which page'), integer('per_page', 'up to 100 rows a page'), ALL],
  cursor: [integer('limit', 'up to 500 rows'), text('cursor', 'where the last page ended'), ALL],
};
const LARGEST_PAGE = { pages: { per_page: 100 }, cursor: { limit: 500 } };
const MORE = json('data', "further fields of the API's request, as an object");
const PARAMETER = /:(\w+)/g;

/**
 * A command that makes one request and shows the reply.
 * @param request as in `POST organizations/:org/suspend`. Each id in it becomes a required flag.
 */
export function endpoint(
  name: string,
  summary: string,
  request: string,
  options: EndpointOptions = {},
): Command {
  const [method = '', template = ''] = request.split(' ');
  const { fields = [], within = [], paging } = options;
  // The thing that the command is about needs no flag: `doorwell org show acme`.
  const subject = name.split(' ').at(-2);
  const ids = [...template.matchAll(PARAMETER)].flatMap(([, parameter = '']): Field[] => {
    const field = idField(parameter);
    return field
      ? [{ ...required(field), positional: parameter === subject ? 'also' : undefined }]
      : [];
  });
  const takesMore = /create$|update$|invite$/.test(name);
  const all = [
    ...ids,
    ...within,
    ...fields,
    ...(paging ? PAGING[paging] : []),
    ...(takesMore ? [MORE] : []),
  ];

  const run = async (given: Values, context: Context): Promise<void> => {
    const { api, terminal } = context;
    const { data: more = {}, all: everyPage, ...typed } = given;
    if (!isRecord(more)) throw usageError('--data must be a JSON object.');
    // An unset shell variable must not widen a filter or drop a scope.
    const blank = (method === 'PUT' ? [...ids, ...within] : all).find(
      ({ key }) => typed[key] === '',
    );
    if (blank) throw usageError(`--${flagOf(blank)} must not be empty.`);

    const values = await withIds(api, typed);
    const unsent = new Set(within.map(({ key }) => key));
    const path = withinOrganization(template, values).replace(PARAMETER, (_, parameter: string) => {
      unsent.add(keyOf(parameter));
      return segment(values[keyOf(parameter)]);
    });
    const own = Object.fromEntries(Object.entries(values).filter(([key]) => !unsent.has(key)));
    const sent = {
      ...more,
      ...(options.body ? await options.body(own, values, api) : cleared(own)),
    };
    if (method === 'PUT' && !options.mayBeEmpty && Object.keys(sent).length === 0)
      throw usageError('Give a field to change.');

    if (options.confirm) {
      const question = options.confirm.replace(
        PARAMETER,
        (_, parameter: string) => `"${typed[keyOf(parameter)] as string}"`,
      );
      await terminal.confirm(`On ${api.server}: ${question}`);
    }
    if (paging) {
      const query = { ...(everyPage ? LARGEST_PAGE[paging] : {}), ...sent };
      return showPages(context, path, query, options, Boolean(everyPage));
    }
    const { data } = await api.call<Values | undefined>(method, path, sent);
    if (!data) return terminal.note('Done.');
    if (options.alwaysJson) return terminal.showJson(data);
    if (options.row && Array.isArray(data)) return showRows(terminal, data as Values[], options);
    terminal.show((await options.view?.(data, path, api)) ?? data, options.columns);
    if (options.note && !terminal.options.json) terminal.note(options.note);
  };
  return { name, summary, fields: all, run };
}

const idField = (parameter: string): Field | undefined => IDS[parameter as keyof typeof IDS];
const keyOf = (parameter: string): string => idField(parameter)?.key ?? parameter;

/** With `--org-id`, a user of any other organization is not found. */
function withinOrganization(template: string, { organization_id }: Values): string {
  const hasBothForms = template.startsWith('users/') && !template.endsWith('/sessions');
  return hasBothForms && organization_id ? `organizations/:org/${template}` : template;
}

/** An empty value clears a field. */
export function cleared(values: Values): Values {
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, value === '' ? null : value]),
  );
}

function showRows(
  terminal: Context['terminal'],
  rows: Values[],
  { columns, row }: EndpointOptions,
): void {
  terminal.show(row && !terminal.options.json ? rows.map(row) : rows, columns);
}

async function showPages(
  { api, terminal }: Context,
  path: string,
  query: Values,
  options: EndpointOptions,
  everyPage: boolean,
): Promise<void> {
  const rows: Values[] = [];
  let next: Values | undefined = {};
  do {
    const reply: Reply<Values[]> = await api.call('GET', path, { ...query, ...next });
    const { next_cursor: cursor, current_page = 0, last_page = 0 } = reply;
    rows.push(...reply.data);
    next = cursor ? { cursor } : current_page < last_page ? { page: current_page + 1 } : undefined;
  } while (next && everyPage);

  showRows(terminal, rows, options);
  for (const [flag, value] of Object.entries(next ?? {})) {
    terminal.note(`There is more: add --${flag} ${value as string}, or --all.`);
  }
}
