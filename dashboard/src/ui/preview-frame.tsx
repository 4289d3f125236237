import type { ReactNode } from 'react';

interface PreviewFrameProps {
  title: string;
  html: string;
  height?: number;
}

/** HTML from the server, such as a mail. The empty sandbox gives it no script and no origin. */
export function PreviewFrame({ title, html, height = 480 }: PreviewFrameProps): ReactNode {
  return (
    <iframe
      className="card"
      title={title}
      sandbox=""
      srcDoc={html}
      style={{ display: 'block', width: '100%', height, background: 'white' }}
    />
  );
}
