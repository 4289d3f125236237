import { type FindOperator, ILike, IsNull } from 'typeorm';
import { containing } from '../../../platform/index.js';

// A customer chooses the names of their roles, teams and groups. Each is stored behind the
// workspace's id, so no token, policy or lookup by name can take it for one of the application's.

interface Named {
  name: string;
  workspaceId: string | null;
}

export function qualifiedName(workspaceId: string | null | undefined, name: string): string {
  return workspaceId ? `${workspaceId}/${name}` : name;
}

/** The name as it was given. */
export function localName({ name, workspaceId }: Named): string {
  return name.slice(qualifiedName(workspaceId, '').length);
}

/** Find options for the rows of a workspace, or of none, whose given name has this in it. */
export function namedLike(
  workspaceId: string | undefined,
  search: string = '',
): { workspaceId: string | FindOperator<string>; name: FindOperator<string> } {
  return {
    workspaceId: workspaceId ?? (IsNull() as FindOperator<string>),
    name: ILike(qualifiedName(workspaceId, containing(search))),
  };
}
