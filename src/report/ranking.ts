// Ranks problems that fit the same rows with the same errors by AICc, with Akaike weights (Burnham and Anderson 2002).
import { type Block, heading, note, tableOf } from "../result/display/blocks";
import { formatNumber } from "../result/format";
import type { Run } from "../result/result";
import { type Origin, type Ranking, titleOf } from "./batch";

export interface Contender {
  readonly origin: Origin;
  readonly runs: readonly Run[];
  /** Equal for problems whose likelihoods can be compared. */
  readonly dataKey?: string;
}

function bestOf({ runs }: Contender): { aicc: number; rank: number } | undefined {
  const scores = runs.flatMap(({ statistics }) =>
    typeof statistics?.aicc === "number" ? [{ aicc: statistics.aicc, rank: statistics.rank }] : [],
  );
  return scores.sort((a, b) => a.aicc - b.aicc)[0];
}

function reasonOf(contender: Contender): string {
  if (!contender.runs.some(({ status }) => status === "converged")) return "no run converged";
  return bestOf(contender) && contender.dataKey !== undefined
    ? "no other file has an AICc for the same rows with the same errors"
    : "its fit has no likelihood to compare, or too few rows for an AICc";
}

export function rankingOf(contenders: readonly Contender[]): Ranking {
  const scored = contenders.flatMap((contender) => {
    const best = bestOf(contender);
    return best && contender.dataKey !== undefined ? [{ contender, ...best }] : [];
  });
  const sets = [...new Set(scored.map(({ contender }) => contender.dataKey))]
    .map((key) => scored.filter(({ contender }) => contender.dataKey === key).sort((a, b) => a.aicc - b.aicc))
    .filter(({ length }) => length > 1);
  const models = sets.flatMap((members, index) => {
    const likelihoodOf = (aicc: number): number => Math.exp((members[0].aicc - aicc) / 2);
    const total = members.reduce((sum, { aicc }) => sum + likelihoodOf(aicc), 0);
    return members.map(({ contender, rank, aicc }) => ({
      ...contender.origin,
      set: index + 1,
      rank,
      aicc,
      deltaAicc: aicc - members[0].aicc,
      weight: likelihoodOf(aicc) / total,
    }));
  });
  const ranked = new Set(sets.flat().map(({ contender }) => contender));
  const unranked = contenders.filter((contender) => !ranked.has(contender));
  return {
    models,
    unranked: unranked.map((contender) => ({ ...contender.origin, reason: reasonOf(contender) })),
  };
}

export function rankingBlocks({ models, unranked }: Ranking): Block[] {
  const tables = [...new Set(models.map(({ set }) => set))].map((set) =>
    tableOf(
      "ranking",
      models.filter((model) => model.set === set),
      [
        { title: "File", cell: (model) => titleOf(model) },
        { title: "Parameters", numeric: true, cell: ({ rank }) => String(rank) },
        { title: "AICc", numeric: true, cell: ({ aicc }) => aicc.toFixed(2) },
        { title: "ΔAICc", numeric: true, cell: ({ deltaAicc }) => deltaAicc.toFixed(2) },
        { title: "Weight", numeric: true, cell: ({ weight }) => formatNumber(weight, 3) },
      ],
    ),
  );
  return [
    heading("Ranking by AICc"),
    ...tables,
    ...(tables.length > 0
      ? [note("A weight is the share of the evidence that a model has among those of its table.")]
      : []),
    ...unranked.map((origin) => note(`${titleOf(origin)} is not ranked: ${origin.reason}.`)),
  ];
}
