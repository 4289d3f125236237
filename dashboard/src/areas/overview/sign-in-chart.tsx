import './sign-in-chart.css';
import { Tooltip, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api/index.js';
import { Section } from '../../ui/index.js';

type Day = Schemas['SignInDay'];

const KINDS = ['successful', 'failed'] as const;
const DAY_NAME = new Intl.DateTimeFormat(undefined, {
  day: 'numeric',
  month: 'short',
  timeZone: 'UTC',
});

const nameOf = ({ date }: Day): string => DAY_NAME.format(new Date(date));
const describe = (day: Day): string =>
  `${nameOf(day)}: ${day.successful} successful, ${day.failed} failed`;

/** The least round number that holds every bar and whose half is whole. */
function scaleOf(days: Day[]): number {
  const half = Math.max(2, ...days.map(({ successful, failed }) => successful + failed)) / 2;
  const step = Math.ceil(10 ** Math.floor(Math.log10(half)) / 2);
  return 2 * Math.ceil(half / step) * step;
}

export function SignInChart({ days }: { days: Day[] }): ReactNode {
  const scale = scaleOf(days);
  const legend = KINDS.map((kind) => (
    <span key={kind} className="chart-key">
      <i className={`chart-${kind}`} />
      {days.reduce((sum, day) => sum + day[kind], 0).toLocaleString()} {kind}
    </span>
  ));
  return (
    <Section title="Sign-ins" description="The last 30 days, in UTC." actions={legend}>
      <div className="chart" aria-hidden>
        <div className="chart-scale">
          {[scale, scale / 2, 0].map((mark) => (
            <span key={mark}>{mark.toLocaleString()}</span>
          ))}
        </div>
        <div className="chart-days">
          {days.map((day, index) => (
            <Tooltip withinPortal={false} key={day.date} label={describe(day)}>
              <div className="chart-day" data-name={index % 5 === 2 ? nameOf(day) : undefined}>
                {KINDS.map((kind) => (
                  <div
                    key={kind}
                    className={`chart-${kind}`}
                    style={{ height: `${(100 * day[kind]) / scale}%` }}
                  />
                ))}
              </div>
            </Tooltip>
          ))}
        </div>
      </div>
      <VisuallyHidden component="ul">
        {days.map((day) => (
          <li key={day.date}>{describe(day)}</li>
        ))}
      </VisuallyHidden>
    </Section>
  );
}
