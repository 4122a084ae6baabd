// The little that we use of Next.js, which is too large to install for its types.

declare module "next/navigation" {
  export function usePathname(): string;
  export function useSearchParams(): URLSearchParams;
}

declare module "next/dist/shared/lib/head-manager-context.shared-runtime" {
  export const HeadManagerContext: import("react").Context<{ nonce?: string }>;
}
