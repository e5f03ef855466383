// The questions that "Fit This Data" asks. Each answer is undefined where the user dismissed it.
import * as vscode from "vscode";
import type { GalleryModel } from "../../engine/gallery/models";
import type { RankedModel, Ranking } from "../../engine/gallery/order";
import type { Diagnostic, Fix } from "../../language/diagnostic";
import { clip } from "../../language/wording";
import { formatNearOne } from "../../result/display/statistics";
import { formatCount, formatDate, formatNumber, groupDigits } from "../../result/format";
import type { ColumnSummary } from "../../result/result";

const TITLE = "Fit This Data";

/** A quick pick would turn `$(name)` into an icon. */
function plain(text: string): string {
  return clip(text).replaceAll("$(", "\\$(");
}

export async function pickFix({ message, fixes = [] }: Diagnostic): Promise<Fix | undefined> {
  const items = fixes.map((fix) => ({ label: plain(fix.edits[0].text.trim()), fix }));
  return (
    await vscode.window.showQuickPick(items, { title: TITLE, placeHolder: message, ignoreFocusOut: true })
  )?.fix;
}

function describeColumn({ type, count, min, max }: ColumnSummary): string {
  const format = type === "date" ? formatDate : formatNumber;
  return `${formatCount(count, "value")} from ${format(min)} to ${format(max)}`;
}

export async function pickColumn(
  columns: readonly ColumnSummary[],
  offered: readonly number[],
  placeHolder: string,
): Promise<number | undefined> {
  const items = offered.map((index) => ({
    label: plain(columns[index].name),
    description: describeColumn(columns[index]),
    index,
  }));
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder, ignoreFocusOut: true }))
    ?.index;
}

function describeRank({ bic, rSquared, remark }: RankedModel, best: RankedModel): string {
  if (bic === null || best.bic === null) return `Not ranked${remark ? `: ${remark}` : ""}`;
  const standing = bic === best.bic ? "Best BIC" : `BIC +${(bic - best.bic).toFixed(1)}`;
  return [standing, `R² ${formatNearOne(rSquared)}`, ...(remark ? [remark] : [])].join(" · ");
}

export async function pickModel({ models, rowsUsed, rowCount }: Ranking): Promise<GalleryModel | undefined> {
  const items = models.map((ranked) => ({
    label: ranked.title,
    description: ranked.formula,
    detail: describeRank(ranked, models[0]),
    model: ranked.model,
  }));
  const sample =
    rowsUsed < rowCount ? ` on ${groupDigits(rowsUsed)} of the ${groupDigits(rowCount)} rows` : "";
  const placeHolder = `Choose a model. Best first, by BIC${sample}; a gap under 2 means little.`;
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder, ignoreFocusOut: true }))
    ?.model;
}
