import Link from "next/link";
import { TagState, Tagwright } from "tagwright/next";

export const metadata = { title: "Shop" };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <link rel="icon" href="data:," />
      </head>
      <body>
        <Tagwright />
        <TagState values={{ user: { id: 7, email: "customer@example.com" } }} />
        <nav style={{ display: "flex", gap: 16 }}>
          <Link href="/">Home</Link>
          <Link href="/p/kettle" prefetch>
            Kettle
          </Link>
          <Link href="/p/teapot" prefetch>
            Teapot
          </Link>
          <Link href="/search">Search</Link>
          <Link href="/thanks" prefetch>
            Buy
          </Link>
        </nav>
        {children}
      </body>
    </html>
  );
}
