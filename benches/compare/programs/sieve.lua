local function primes(n)
  local crossed, count = {}, 0
  for i = 1, n do crossed[i] = false end
  for i = 2, n do
    if not crossed[i] then
      count = count + 1
      local j = i * i
      while j <= n do
        crossed[j] = true
        j = j + i
      end
    end
  end
  return count
end
local total = 0
for _ = 1, 10 do total = total + primes(1000000) end
print(total)
