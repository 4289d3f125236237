import {
  type ApiError,
  invalidField,
  resourceProtected,
  type Transaction,
} from '../../../platform/index.js';
import { demand, type OperatorRights } from '../../routing/index.js';
import { Application } from '../applications/application.entity.js';
import type { TenancyService } from '../tenancy.service.js';
import type { UpdateOrganizationInput } from './organization.dto.js';
import type { Organization } from './organization.entity.js';

const noSuchApplication = (): ApiError =>
  invalidField('dynamic_registration_application_id', 'names no application');

/** Letting anyone create clients takes the right to create them, over both sides. */
export async function demandRightToOpenRegistration(
  tenancy: TenancyService,
  rights: OperatorRights,
  { dynamic_registration_application_id: id }: UpdateOrganizationInput,
  current?: Organization,
): Promise<void> {
  if (!id || id === current?.dynamicRegistrationApplicationId) return;
  const appContext = await tenancy.application(id);
  if (!appContext || !rights.sees(appContext.ids)) throw noSuchApplication();
  demand(rights, 'client:create', appContext.ids);
  demand(rights, 'client:create', { organizationId: current?.id });
}

export async function assertRegistrable(
  tx: Transaction,
  applicationId: string | null | undefined,
  organization?: Organization,
): Promise<void> {
  if (!applicationId) return;
  const application = await tx.manager.findOneBy(Application, { id: applicationId });
  if (!application) throw noSuchApplication();
  if (application.isBuiltIn || organization?.isAdmin) {
    throw resourceProtected({ message: 'No client can register itself with Doorwell itself.' });
  }
}
