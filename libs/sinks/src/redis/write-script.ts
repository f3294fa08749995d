/** One change to one key, made on behalf of a channel. */
export interface Write {
  readonly channel: number;
  readonly key: string;
  /**
   * `lease` sets `value` for `extra` milliseconds. `add` and `remove` change a set. `disown` marks a book STALE if its
   * channel is `extra`, unless it is closed and its trading day is `value` or later. `discard` deletes a key that still
   * holds `value`. `score` gives a sorted set's member the score `extra`, and `unscore` removes one that has less.
   */
  readonly action: 'set' | 'lease' | 'delete' | 'add' | 'remove' | 'disown' | 'discard' | 'score' | 'unscore';
  readonly value: string | Buffer;
  readonly extra?: number;
}

/** `refused`: the fence holds a higher term. `lost`: it should have held ours, and does not. */
export type Outcome = 'written' | 'refused' | 'lost';

/**
 * KEYS are the fence, then one for each write. ARGV are the term, the pass, whether the fence must already hold them,
 * the seconds for which it is kept or 0 for ever, each write's "action,extra,length;", and their values end to end, since
 * ioredis spends more on an argument than we do on a book. It returns the outcome, and the term that the fence held.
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

local i, at = 1, 0
for action, extra, length in string.gmatch(ARGV[5], '(%l+),([^,]*),(%d+);') do
  local key, value = KEYS[i + 1], string.sub(ARGV[6], at + 1, at + length)
  i, at = i + 1, at + length
  if action == 'set' then redis.call('SET', key, value)
  elseif action == 'lease' then redis.call('SET', key, value, 'PX', extra)
  elseif action == 'delete' then redis.call('DEL', key)
  elseif action == 'add' then redis.call('SADD', key, value)
  elseif action == 'remove' then redis.call('SREM', key, value)
  elseif action == 'score' then redis.call('ZADD', key, extra, value)
  elseif action == 'unscore' then
    if tonumber(redis.call('ZSCORE', key, value) or extra) < tonumber(extra) then redis.call('ZREM', key, value) end
  elseif action == 'discard' then
    if redis.call('GET', key) == value then redis.call('DEL', key) end
  else disown(key, value, extra) end
end
return { 'written', term }
`;
