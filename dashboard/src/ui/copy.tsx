import { ActionIcon, Group, Text } from '@mantine/core';
import { useClipboard } from '@mantine/hooks';
import { Check, Copy } from 'lucide-react';
import type { ReactNode } from 'react';

interface CopyProps {
  /** What it is, for the button's name: "Copy <label>". */
  label: string;
  children: string;
}

export function CopyButton({ label, children }: CopyProps): ReactNode {
  const { copy, copied } = useClipboard();
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size={24}
      aria-label={copied ? 'Copied' : `Copy ${label}`}
      onClick={() => copy(children)}
    >
      {copied ? <Check size={14} /> : <Copy size={14} />}
    </ActionIcon>
  );
}

/** An id or a URL, in a line. */
export function Copyable(props: CopyProps): ReactNode {
  return (
    <Group gap={4} wrap="nowrap">
      <Text span ff="monospace" fz={13} style={{ overflowWrap: 'anywhere' }}>
        {props.children}
      </Text>
      <CopyButton {...props} />
    </Group>
  );
}

/** Code, JSON or a secret, in a box. */
export function Snippet(props: CopyProps): ReactNode {
  return (
    <div className="snippet">
      <pre>{props.children}</pre>
      <CopyButton {...props} />
    </div>
  );
}

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
