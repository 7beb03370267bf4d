/** What the list needs only for incidents, which `use-findings.ts` fetches in one piece. */
export { IncidentTracker } from "../../model/diagnosis/incidents.ts";
export { IncidentItem } from "./IncidentItem.tsx";
export { IncidentLight } from "./incident-light.ts";
