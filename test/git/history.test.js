const fc = require('fast-check');
const { History } = require('../../lib/git/history');
const { amount } = require('../support/sample');

/** Commit n may have any earlier ones as parents, and any time. The last is HEAD. */
const graphs = fc
  .array(fc.record({ picks: fc.array(fc.nat(), { maxLength: 3 }), time: fc.nat(8) }), {
    minLength: 1,
    maxLength: 25,
    size: 'max',
  })
  .map((rows) =>
    rows.map(({ picks, time }, i) => ({
      id: String(i),
      time,
      parents: i === 0 ? [] : [...new Set(picks.map((pick) => String(i - 1 - (pick % Math.min(i, 4)))))],
    })),
  );

/** A history that is walked as git walks one, and the list of what it has read. */
function historyOf(graph) {
  const read = [];
  async function* walk(start) {
    const found = new Set([start]);
    const waiting = [graph[start]];
    while (waiting.length > 0) {
      const commit = waiting.sort((a, b) => b.time - a.time).shift();
      read.push(commit.id);
      yield [commit];
      for (const id of commit.parents.filter((parent) => !found.has(parent))) {
        found.add(id);
        waiting.push(graph[id]);
      }
    }
  }
  return { history: new History({ walk }, String(graph.length - 1), new Set()), read };
}

function ancestry(graph, starts) {
  const found = new Set(starts);
  for (const id of found) for (const parent of graph[id].parents) found.add(parent);
  return found;
}

test('the commits since some stops are exact, however wrong the clocks were', async () => {
  await fc.assert(
    fc.asyncProperty(graphs, fc.array(fc.nat(24), { maxLength: 3 }), async (graph, numbers) => {
      const all = ancestry(graph, [String(graph.length - 1)]);
      const stops = numbers.map(String).filter((id) => all.has(id));
      const behind = ancestry(
        graph,
        stops.flatMap((id) => graph[id].parents),
      );
      const ahead = [...all].filter((id) => !behind.has(id)).sort();
      const { commits, nearest } = await historyOf(graph).history.since((id) => stops.includes(id));
      expect(commits.map(({ id }) => id).sort()).toEqual(ahead.filter((id) => !stops.includes(id)));
      expect(nearest.sort()).toEqual(ahead.filter((id) => stops.includes(id)));
    }),
    { numRuns: amount(300, 3000) },
  );
});

test('nothing is read past the stop of a straight line', async () => {
  const line = Array.from({ length: 5000 }, (_, i) => ({ id: String(i), time: i, parents: i ? [String(i - 1)] : [] }));
  const { history, read } = historyOf(line);
  await history.since((id) => id === '4997');
  expect(read).toEqual(['4999', '4998', '4997']);
});
