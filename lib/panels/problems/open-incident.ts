import { useState } from "preact/hooks";

const PARAMETER = "incident";

/** The id of the open incident, and its switch. It is kept in the address. */
export function useOpenIncident(): [string | null, (id: string) => void] {
  const [openId, setOpenId] = useState(() => new URLSearchParams(location.search).get(PARAMETER));
  return [openId, (id) => {
    const url = new URL(location.href);
    if (id === openId) url.searchParams.delete(PARAMETER);
    else url.searchParams.set(PARAMETER, id);
    history.replaceState(history.state, "", url);
    setOpenId(url.searchParams.get(PARAMETER));
  }];
}
