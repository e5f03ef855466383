const MANUAL_SECTION = `## Manual

Open the Command Palette and run one of these commands:

- **LSQ: Open Example** opens a problem that is ready to solve.
- **LSQ: Open Manual** lists the pages of the manual, which is installed with the extension.

LSQ is under the MIT licence.
`;

/**
 * The README as the extension's Details page. VS Code shows pictures and follows links there only if they are on
 * the web, so pictures are removed and links become text. The instructions for a clone do not apply either.
 */
export function detailsPage(readme: string): string {
  const sections = readme.split(/^(?=## )/m).filter((section) => !/^## (Run it|Manual)\n/.test(section));
  return [...sections, MANUAL_SECTION]
    .join("")
    .replace(/^!\[[^\]]*\]\((?!https:)[^)]*\)\n+/gm, "")
    .replace(/\[([^\]]*)\]\((?!https:)[^)]*\)/g, "$1");
}
