/** The column types that a vault can hold on a warehouse only as text. Each pattern tests a name in capitals. */
export interface TextOnlyTypes {
  /** The warehouse cannot compare these, which a satellite has to. */
  withoutEquality: RegExp;
  /** Its catalog does not name these, so the null of a ghost record cannot be cast to them. */
  userDefined: RegExp;
  /** Its own types that other warehouses lack. Any other unknown type is an array or user-defined. */
  builtIn: RegExp;
}

export const POSTGRES_TEXT_ONLY: TextOnlyTypes = {
  withoutEquality: /^(JSON|XML|POINT|POLYGON|LINE|LSEG|BOX|PATH|CIRCLE)$/,
  userDefined: /^(ENUM|CITEXT|GEOMETRY|GEOGRAPHY)$/,
  builtIn:
    /^(|TIME WITH TIME ZONE|TIMETZ|BIT VARYING|VARBIT|OID|MACADDR8|TSQUERY|(INT[48]|NUM|TS|TSTZ|DATE)(MULTI)?RANGE)$/,
};
