import type { Argument } from '../bulk-strings';

/** One change to one key, made on behalf of a channel. */
export interface Write {
  readonly channel: number;
  readonly key: string;
  /**
   * `advance` sets a value unless the key holds one of a later trading day.
   * `restore` sets one unless the key holds another channel's, from later in Kafka and of no earlier trading day.
   * `lease` sets `value` for `extra` milliseconds. `add` and `remove` change a set. `disown` marks a book STALE if its
   * channel is `extra`, unless it is closed and its trading day is `value` or later. `discard` deletes a key that still
   * holds `value`, and `swap` sets one that still holds `extra`, or nothing if that is empty. `score` gives a sorted set's member the score `extra`, and `unscore` removes one that has less.
   */
  readonly action:
    | 'set'
    | 'advance'
    | 'restore'
    | 'lease'
    | 'delete'
    | 'add'
    | 'remove'
    | 'disown'
    | 'discard'
    | 'swap'
    | 'score'
    | 'unscore';
  /** `add` and `score` also take many members at once. */
  readonly value: string | Buffer | string[];
  readonly extra?: number | string;
}

/** `refused`: the fence holds a higher term. `lost`: it should have held ours, and does not. */
export type Outcome = 'written' | 'refused' | 'lost';

/**
 * A write's letter. A `set` or a `restore` comes with its value, or in upper case has the value before it. Any other
 * action comes with its extra, and its value or a count of members.
 */
const FORM = { set: 's', restore: 'r', other: 'o', members: 'm' } as const;
const codeOf = (letter: string): number => letter.charCodeAt(0);

/**
 * Appends the script's arguments for these writes. Lua hashes every byte of every string that it makes, so each value
 * is an argument of its own, and a shallow book's is not sent again after its `top`.
 */
export function appendWrites(args: Argument[], writes: readonly Write[]): void {
  const formsAt = args.push('') - 1;
  let forms = '';
  let last: Write['value'] | null = null;
  for (const { action, extra, value } of writes) {
    if (Array.isArray(value)) {
      forms += FORM.members;
      args.push(action, `${extra ?? ''}`, `${value.length}`, ...value);
    } else if (action !== 'set' && action !== 'restore') {
      forms += FORM.other;
      args.push(action, `${extra ?? ''}`, value);
    } else if (value === last) forms += FORM[action].toUpperCase();
    else {
      forms += FORM[action];
      args.push(value);
    }
    last = value;
  }
  args[formsAt] = forms;
}

/**
 * KEYS are the fence, then one for each write. ARGV are the term, the pass, whether the fence must already hold them,
 * the seconds for which it is kept or 0 for ever, and what `appendWrites` adds. It returns the outcome, and the term
 * that the fence held.
 *
 * Values are set many at a time, since each call from Lua costs more than its work.
 *
 * The pass orders one publisher's own attempts, so that a call given up on a dead connection cannot land late.
 */
export const WRITE_SCRIPT = `
local mine = ARGV[1] .. ' ' .. ARGV[2]
local held = redis.call('GET', KEYS[1]) or ''
local term, pass = string.match(held, '^(%d+) (%d+)$')
term, pass = term or '0', pass or '0'
if held ~= mine then
  if tonumber(term) > tonumber(ARGV[1]) or (term == ARGV[1] and tonumber(pass) > tonumber(ARGV[2])) then
    return { 'refused', term }
  end
  if ARGV[3] == '1' then return { 'lost', term } end
  redis.call('SET', KEYS[1], mine)
  if ARGV[4] ~= '0' then redis.call('EXPIRE', KEYS[1], ARGV[4]) end
end

local function disown(key, keepFrom, channel)
  local book = redis.call('GET', key)
  if not book then return end
  local from, to, state, closed = string.find(book, '"state":"(%u+)","closed":(%l+)')
  local day, owner = string.match(book, '"tradingDay":"([^"]*)","channel":(%d+)')
  if not from or owner ~= channel or (closed == 'true' and day >= keepFrom) then return end
  if state == 'STALE' and closed == 'false' then return end
  redis.call('SET', key, string.sub(book, 1, from - 1) .. '"state":"STALE","closed":false' .. string.sub(book, to + 1))
end

local function isOvertaken(key, value)
  local channel, day, offset = '"channel":(%d+)', '"tradingDay":"([^"]*)"', '"(%d+)"}}$'
  local theirs = string.match(redis.call('GETRANGE', key, '-24', '-1'), offset)
  local ours = theirs and string.match(value, offset, -24)
  if not ours or tonumber(theirs) <= tonumber(ours) then return false end
  local held = redis.call('GET', key)
  return string.match(held, channel) ~= string.match(value, channel) and (string.match(held, day) or '') >= string.match(value, day)
end

local function change(key, action, extra, value)
  if action == 'lease' then redis.call('SET', key, value, 'PX', extra)
  elseif action == 'advance' then
    local day = '"tradingDay":"([^"]*)"'
    if (string.match(redis.call('GET', key) or '', day) or '') <= string.match(value, day) then redis.call('SET', key, value) end
  elseif action == 'delete' then redis.call('DEL', key)
  elseif action == 'remove' then redis.call('SREM', key, value)
  elseif action == 'score' then redis.call('ZADD', key, extra, value)
  elseif action == 'unscore' then
    if tonumber(redis.call('ZSCORE', key, value) or extra) < tonumber(extra) then redis.call('ZREM', key, value) end
  elseif action == 'discard' then
    if redis.call('GET', key) == value then redis.call('DEL', key) end
  elseif action == 'swap' then
    if (redis.call('GET', key) or '') == extra then redis.call('SET', key, value) end
  else disown(key, value, extra) end
end

local function enter(key, action, score, first, last)
  if action == 'add' then return redis.call('SADD', key, unpack(ARGV, first, last)) end
  local pairs = {}
  for i = first, last do
    pairs[#pairs + 1] = score
    pairs[#pairs + 1] = ARGV[i]
  end
  redis.call('ZADD', key, unpack(pairs))
end

local keys, args, at, call = KEYS, ARGV, 5, redis.call
local waiting, count = {}, 0
local function setWaiting()
  if count > 0 then call('MSET', unpack(waiting, 1, count)) end
  count = 0
end
for i = 2, #keys do
  local form = string.byte(args[5], i - 1)
  if form == ${codeOf(FORM.other)} then
    if args[at + 1] == 'add' then call('SADD', keys[i], args[at + 3])
    else
      setWaiting()
      change(keys[i], args[at + 1], args[at + 2], args[at + 3])
    end
    at = at + 3
  elseif form == ${codeOf(FORM.members)} then
    local last = at + 3 + tonumber(args[at + 3])
    enter(keys[i], args[at + 1], args[at + 2], at + 4, last)
    at = last
  else
    if form == ${codeOf(FORM.set)} or form == ${codeOf(FORM.restore)} then at = at + 1 end
    local isRestored = form == ${codeOf(FORM.restore)} or form == ${codeOf(FORM.restore.toUpperCase())}
    if not (isRestored and isOvertaken(keys[i], args[at])) then
      waiting[count + 1], waiting[count + 2], count = keys[i], args[at], count + 2
      if count >= 1000 then setWaiting() end
    end
  end
end
setWaiting()
return { 'written', term }
`;

/** Returns a term above ARGV[1], and above every term that was drawn before from KEYS[1]. */
export const DRAW_TERM_SCRIPT = `
local last = tonumber(redis.call('GET', KEYS[1]) or '') or 0
local term = string.format('%.0f', math.max(last, tonumber(ARGV[1])) + 1)
redis.call('SET', KEYS[1], term)
return term
`;
