/** A document that its script fills. `assets` is the path of that script and its styles, without their endings. */
export const documentOf = (title: string, assets: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath fill='%234f46e5' d='M1 1h7l7 7-7 7-7-7z'/%3E%3C/svg%3E">
<link rel="stylesheet" href="${assets}.css">
<script type="module" src="${assets}.js"></script>
<body></body>
</html>`;
