import { refresh } from "next/cache";
import Link from "next/link";
import { Suspense } from "react";
import { TagEvent } from "tagwright/next";

async function searchAgain() {
  "use server";
  refresh();
}

async function Results({ searchParams }) {
  const { page = "1" } = await searchParams;
  const time = Date.now();
  return (
    <form action={searchAgain}>
      <h1>Results, page {page}</h1>
      <TagEvent name="search" data={{ time }} />
      <p>
        <time>{time}</time>
      </p>
      <Link href={`/search?page=${Number(page) + 1}`}>More</Link> <button type="submit">Refresh</button>
    </form>
  );
}

/** A page that changes with its query, and that an action renders again. */
export default function Search({ searchParams }) {
  return (
    <Suspense>
      <Results searchParams={searchParams} />
    </Suspense>
  );
}
