// Who is signed in. The service enforces it; the pages only hide what a read-only key may not do.

import { get } from "./api.js";

export const access = { name: null, keys: false, read_only: false };

export const loadAccess = async () => Object.assign(access, await get("access"));
