import { send } from '../../api/index.js';
import { saveFile } from '../../ui/index.js';

export type ExportFormat = 'csv' | 'json';

export async function downloadExport(
  entity: string,
  format: ExportFormat,
  filters: Record<string, string | undefined> = {},
): Promise<void> {
  const query = new URLSearchParams({ format });
  for (const [name, value] of Object.entries(filters)) if (value) query.set(name, value);
  const response = await send(new Request(`/api/admin/export/${entity}?${query}`));
  saveFile(`${entity}.${format}`, await response.blob());
}
