using Microsoft.Data.Sqlite;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Cli.Tests;

/// <summary>On the first release's store, whose runs are 1, 2 (interrupted), 3, 7 and 9, all from 2026-12-20 03:06 UTC.</summary>
public sealed class RunCatalogCommandTests : IDisposable
{
    private const string Day = "20261220-000";

    private readonly Shell _shell = new();

    public RunCatalogCommandTests() => StoreFixtureTests.CopyTo(_shell.Store);

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task Old_runs_are_searched_tagged_annotated_and_compared()
    {
        Assert.Equal("321", await FindAsync("--circuit CAT --since 2026-12-19 --until 2026-12-21"));
        Assert.Equal("2", await FindAsync("--state interrupted --state failed"));
        await _shell.JsonAsync("runs", "tag", $"{Day}1", $"{Day}7", "good", "50%");
        await _shell.JsonAsync("runs", "untag", $"{Day}7", "50%");
        await _shell.JsonAsync("runs", "note", $"{Day}7", "first thought");
        Expect.Mentions((await _shell.JsonAsync("runs", "note", $"{Day}7", "pump")).Error, "first thought");
        await _shell.JsonAsync("runs", "note", $"{Day}7", "retuned", "--append");

        Assert.Equal("1", await FindAsync("--tag good --tag 50%"));
        Assert.Equal("7", await FindAsync("--search retuned"));
        Assert.Matches(@"Tags +good\s+Note +pump\s+retuned", (await _shell.RunAsync("runs", "show", $"{Day}7")).Out);
        Assert.Matches(@"name +\S*cat.json +\S*line.json", (await _shell.RunAsync("runs", "compare", $"{Day}1", $"{Day}7")).Out);
        (await _shell.RunAsync("runs", "list", "--since", "20.12.2026")).IsRefusal("--since", "2026-01-31");
    }

    [Fact]
    public async Task Deleting_asks_first_and_shrinks_an_old_store()
    {
        FileInfo Store() => new(Path.Combine(_shell.Store, Database.FileName));
        string[] delete = ["runs", "delete", $"{Day}2", $"{Day}9"];
        (await _shell.RunAsync(delete)).IsRefusal("no terminal", "--yes");
        (await _shell.RunAsync([.. delete, "--yes"])).IsRefusal($"{Day}2 was interrupted", "cancel it first");
        await _shell.JsonAsync("runs", "cancel", $"{Day}2");
        long before = Store().Length;

        _shell.Typed = new StringReader("\nyes\n");
        Outcome declined = await _shell.RunAsync(delete);
        Assert.Equal(1, declined.Status);
        Expect.Mentions(declined.Error, "Delete 2 runs with", "Nothing was deleted");
        await _shell.JsonAsync(delete);

        Assert.Equal("731", await FindAsync("--last 10"));
        Assert.InRange(before - Store().Length, 8 * 4096, long.MaxValue);
    }

    [Fact]
    public async Task What_old_comparisons_rest_on_is_not_deleted()
    {
        // The three ways in which the first release tied a run to a comparison.
        using (SqliteConnection old = new($"Data Source={Path.Combine(_shell.Store, Database.FileName)};Pooling=false"))
        {
            old.Open();
            old.Execute(
                $"""
                UPDATE job_inputs SET request_json = json_set(request_json, '$.run_id', {$"{Day}1"}) WHERE job = 8;
                UPDATE job_outputs SET content = json_set(content, '$.rows[0].run_id', {$"{Day}3"}) WHERE job = 8;
                UPDATE job_inputs SET idempotency_key = {$"{Day}8\ncat\nAB"} WHERE job = 7
                """);
        }

        string[] runs = [$"{Day}1", $"{Day}3", $"{Day}7"];
        (await _shell.RunAsync(["runs", "delete", .. runs, "--yes"]))
            .IsRefusal([.. runs.Select(run => $"{run} is needed by the completed comparison {Day}8")]);
    }

    /// <returns>The last digit of each run's id.</returns>
    private async Task<string> FindAsync(string options) => string.Concat(
        (await _shell.JsonAsync(_shell.Words($"runs list {options}"))).Json.GetProperty("runs").EnumerateArray()
            .Select(run => run.GetProperty("run_id").GetString()![^1]));
}
