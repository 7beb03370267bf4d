/** Measured flows that the policies deny. */
import { podsOf, workloadsBehind } from "../graph/relations.ts";
import type { Resource } from "../resource.ts";
import { parseAddress } from "./addresses.ts";
import type { Flow } from "./flows.ts";
import { type End, isInside, type Policies } from "./policies.ts";
import { DIRECTIONS } from "./policy.ts";
import { intersection } from "./ports.ts";
import { type Pair, reach } from "./reach.ts";
import { formatNames } from "./rule-text.ts";

/**
 * A sentence that says which policies deny the flow, or undefined. A flow names no pod and no port,
 * so it is denied only if every pair of pods is, on every port, whatever was not read.
 */
export function denialOfFlow(policies: Policies, flow: Flow): string | undefined {
  const [from, to] = [policies.graph.get(flow.from), policies.graph.get(flow.to)];
  const denial = denialBetween(policies, from, to);
  // Where it is not known who called, either may have.
  return denial && flow.undirected && !denialBetween(policies, to, from) ? undefined : denial;
}

function denialBetween(policies: Policies, from?: Resource, to?: Resource): string | undefined {
  if (!from || !to || from.role === "service" || from === to) return undefined;
  const hasPolicies = ({ namespace }: Resource): boolean =>
    !policies.graph.ofKind("NetworkPolicy", namespace).next().done;
  // A service's pods may be in another namespace only where it has no selector.
  if (!hasPolicies(from) && !hasPolicies(to) && !to.targets?.length) return undefined;
  const pairs: Pair[] = [];
  for (const sender of endsOf(policies, from)) {
    for (const receiver of endsOf(policies, to)) {
      // Most flows are allowed, which one pair of pods shows without visiting the rest.
      if (sender !== receiver) {
        const sample = reach(policies, sampleOf(policies, sender), sampleOf(policies, receiver));
        if (!sample.pairs.every(isSurelyDenied)) return undefined;
      }
      const found = reach(policies, sender, receiver).pairs;
      if (found.length === 0 || !found.every(isSurelyDenied)) return undefined;
      pairs.push(...found);
    }
  }
  if (pairs.length === 0) return undefined;
  const closed = DIRECTIONS.filter((side) => pairs.some((pair) => pair[side].most.length === 0));
  const sides = closed.length > 0 ? closed : DIRECTIONS;
  const denying = [
    ...new Set(sides.flatMap((side) => pairs.flatMap((pair) => pair[side].policies))),
  ];
  const what = sides.length > 1
    ? `traffic from ${from.name} to ${to.name}`
    : sides[0] === "egress"
    ? `egress from ${from.name} to ${to.name}`
    : `ingress to ${to.name} from ${from.name}`;
  return denying.length === 1
    ? `NetworkPolicy ${denying[0].name} allows no ${what}.`
    : `NetworkPolicies ${formatNames(denying)} allow no ${what}.`;
}

function isSurelyDenied({ from, to, egress, ingress }: Pair): boolean {
  return intersection(egress.most, ingress.most).length === 0 &&
    ![from, to].some((end) => isInside(end) && end.hostNetwork);
}

function sampleOf({ graph }: Policies, end: End): End {
  const pods = isInside(end) && end.role === "workload" ? podsOf(graph, end) : undefined;
  return pods?.find(({ finished }) => !finished) ?? end;
}

function endsOf({ graph }: Policies, resource: Resource): Iterable<End> {
  const { role, name } = resource;
  if (role === "external") return [{ name, address: parseAddress(name) }];
  return role === "service" ? workloadsBehind(graph, resource) : [resource];
}
