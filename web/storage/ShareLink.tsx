/** The dialog that gives the job as a link. */

import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { Dialog, openDialog } from "../controls/Dialog.tsx";
import { toast } from "../controls/toasts.tsx";
import { jobToShare } from "./jobs.ts";
import { linkTo, MAX_LINK_LENGTH } from "./link.ts";
import { IncludePrices } from "./Prices.tsx";

/** Some mail and chat programs cut links at about this length. */
const MAX_SAFE_LENGTH = 2000;
const OTHER_WAYS = "Use Share as page, or send the job file.";

/** The button that opens the dialog. */
export function ShareLink() {
  return (
    <Button kind="quiet" icon="share" onClick={() => openDialog(<LinkDialog />)}>
      Share as link
    </Button>
  );
}

async function makeLink(prices: boolean, onPrices: (held: string[]) => void): Promise<string> {
  if (location.protocol === "file:")
    throw new Error(`This copy of OpenNest has no web address to link to. ${OTHER_WAYS}`);
  const job = await jobToShare(prices);
  onPrices(job.prices);
  const link = await linkTo(job.data);
  if (link) return link;
  throw new Error(
    `This job is too large for a link of ${MAX_LINK_LENGTH.toLocaleString("en")} characters. ${OTHER_WAYS}`,
  );
}

function LinkDialog() {
  const [link, setLink] = useState("");
  const [problem, setProblem] = useState("");
  const field = useRef<HTMLInputElement>(null);
  const [held, setHeld] = useState<string[]>([]);
  const [prices, setPrices] = useState(false);
  useEffect(() => {
    let isCurrent = true;
    makeLink(prices, setHeld).then(
      (made) => isCurrent && setLink(made),
      (error: Error) => isCurrent && setProblem(error.message),
    );
    return () => {
      isCurrent = false;
    };
  }, [prices]);

  function choosePrices(included: boolean) {
    // The old link must not be there to copy once the box says otherwise.
    setLink("");
    setProblem("");
    setPrices(included);
  }

  async function copy() {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(link);
      toast("The link is copied.");
    } catch {
      toast("This browser would not copy the link. It is selected: copy it with the keyboard.", "warning");
    }
  }

  const copyButton = (
    <Button kind="primary" icon="copy" onClick={copy}>
      Copy link
    </Button>
  );
  return (
    <Dialog title="Share as link" actions={link && copyButton}>
      {held.length > 0 && <IncludePrices held={held} included={prices} onChange={choosePrices} />}
      {!link && <p role="status">{problem || "Making the link…"}</p>}
      {link && (
        <>
          <p>The job is inside the link, and nothing is uploaded. Whoever opens it gets a copy of their own.</p>
          <input ref={field} aria-label="Link" readOnly value={link} onFocus={() => field.current?.select()} />
          <p class="storage-note">
            {link.length.toLocaleString("en")} characters.
            {link.length > MAX_SAFE_LENGTH && " Some mail and chat programs cut long links short."}
            {/^(127\.|localhost$)/.test(location.hostname) &&
              " This address works only on this computer. To send the job to someone, use Share as page."}
          </p>
        </>
      )}
    </Dialog>
  );
}
