-- Containers on tables, behind the same operations and with the same preconditions.
local function is_empty(c) return c.first > c.last end
local function append(c, e)
  c.last = c.last + 1
  c.items[c.last] = e
end
local function first(q)
  if q.first > q.last then error("empty") end
  return q.items[q.first]
end
local function dequeue(q)
  if q.first > q.last then error("empty") end
  q.items[q.first] = nil
  q.first = q.first + 1
end
local function top(s)
  if s.first > s.last then error("empty") end
  return s.items[s.last]
end
local function pop(s)
  if s.first > s.last then error("empty") end
  s.items[s.last] = nil
  s.last = s.last - 1
end
local q, s, total = { first = 1, last = 0, items = {} }, { first = 1, last = 0, items = {} }, 0
for _ = 1, 40 do
  for i = 1, 50000 do append(q, i % 100) end
  while not is_empty(q) do
    append(s, first(q))
    dequeue(q)
  end
  while not is_empty(s) do
    total = total + top(s)
    pop(s)
  end
end
print(total)
