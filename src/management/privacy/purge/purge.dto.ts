import { Flag, Id, Integer, Nested } from '../../../platform/index.js';

export class DeletedCountsView {
  @Integer({ description: 'Direct assignments.' }) roles!: number;
  @Integer() claims!: number;
  @Integer({ description: 'Sessions, grants, open links and challenges.' }) tokens!: number;
  @Integer({ description: 'Factors and backup codes.' }) two_factor!: number;
}

export class PurgeView {
  @Id() user_id!: string;
  @Flag() purged!: boolean;
  @Nested(DeletedCountsView) deleted!: DeletedCountsView;
}
