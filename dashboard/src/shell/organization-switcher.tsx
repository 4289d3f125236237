import { type ReactNode, useEffect } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { OrganizationSelect, rememberOrganization, useOrganizationId } from '../ui/organization.js';
import { type Area, linkTo } from './area.js';

export function OrganizationSwitcher({ areas }: { areas: Area[] }): ReactNode {
  const organizationId = useOrganizationId();
  const navigate = useNavigate();
  const [, segment] = useLocation().pathname.split('/');
  useEffect(() => rememberOrganization(organizationId), [organizationId]);

  const choose = (id: string | undefined): void => {
    rememberOrganization(id);
    const area = areas.find(({ path }) => path === segment);
    if (area?.byOrganization) void navigate(linkTo(area, id));
    else void navigate(id ? `/organizations/${id}` : '/organizations');
  };
  return (
    <OrganizationSelect
      aria-label="Switch organization"
      none="All organizations"
      value={organizationId}
      onChange={choose}
    />
  );
}
