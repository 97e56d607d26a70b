/** Where the page's files are: beside it when hosted, inside it in the one-file edition. */

import type { Assets } from "./messages.ts";

const listing = document.getElementById("assets");

export const isOneFile = listing === null;

let assets: Promise<Assets> | undefined;

export function allAssets(): Promise<Assets> {
  assets ??= listing ? Promise.resolve(hosted(listing.textContent)) : embedded();
  return assets;
}

export async function assetUrl(name: string): Promise<string> {
  const source = await sourceOf(name);
  return typeof source === "string" ? source : URL.createObjectURL(source);
}

/** A page opened from disk may start a module worker from a data: address, but not from a blob. */
export async function workerUrl(name: string): Promise<string> {
  const source = await sourceOf(name);
  return typeof source === "string" ? source : `data:text/javascript,${encodeURIComponent(await source.text())}`;
}

async function sourceOf(name: string): Promise<string | Blob> {
  const asset = (await allAssets())[name];
  if (!asset) throw new Error(`${name} is missing from this copy of OpenNest.`);
  return asset.source;
}

function hosted(json: string): Assets {
  const listed = Object.entries<{ url: string; size: number }>(JSON.parse(json));
  return Object.fromEntries(
    listed.map(([name, { url, size }]) => [name, { source: new URL(url, location.href).href, size }]),
  );
}

/** `opennest/app/one_file.py` writes each file gzipped, in base64. */
async function embedded(): Promise<Assets> {
  const found: Assets = {};
  const unpack = async (element: HTMLElement) => {
    const { asset = "", media } = element.dataset;
    const packed = await fetch(`data:;base64,${element.textContent}`);
    const plain = await new Response(packed.body?.pipeThrough(new DecompressionStream("gzip"))).blob();
    found[asset] = { source: new Blob([plain], { type: media }), size: plain.size };
    element.remove();
  };
  await Promise.all([...document.querySelectorAll<HTMLElement>("script[data-asset]")].map(unpack));
  return found;
}
