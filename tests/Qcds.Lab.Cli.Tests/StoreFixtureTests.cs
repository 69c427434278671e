using System.Text.Json;
using System.Text.Json.Nodes;

namespace Qcds.Lab.Cli.Tests;

/// <summary>
/// Each fixtures/store-vN is a store of that version, with a job of every kind that its release had. Its answers.json holds what that
/// release answered to some commands on it. Neither may ever change.
/// </summary>
public sealed class StoreFixtureTests : IDisposable
{
    private const string InterruptedRun = "20261220-0002";

    private readonly Shell _shell = new();

    internal static void CopyTo(string store, int version = 1) =>
        File.Copy(Path.Combine(Fixture(version), "qcds.db"), Path.Combine(Directory.CreateDirectory(store).FullName, "qcds.db"));

    public void Dispose() => _shell.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Every_answer_of_an_earlier_release_is_still_given(int version)
    {
        CopyTo(_shell.Store, version);
        JsonObject answers = JsonNode.Parse(File.ReadAllText(Path.Combine(Fixture(version), "answers.json")))!.AsObject();
        foreach ((string command, JsonNode? then) in answers)
        {
            Holds(then, JsonNode.Parse((await _shell.JsonAsync(command.Split(' '))).Out), command);
        }
    }

    [Fact]
    public async Task Its_interrupted_run_resumes_and_keeps_the_shots_that_it_had()
    {
        CopyTo(_shell.Store);
        async Task<string[]> ShotsAsync(string folder)
        {
            await _shell.JsonAsync("runs", "export", InterruptedRun, "--format", "csv", "--out", _shell.Folder.PathOf(folder));
            return File.ReadAllLines(_shell.Folder.PathOf($"{folder}/shots.csv"));
        }

        string[] before = await ShotsAsync("before");
        Assert.Equal(10_000, (await _shell.JsonAsync("runs", "resume", InterruptedRun)).Number("shots"));
        string[] after = await ShotsAsync("after");

        Assert.Equal(1 + 4096, before.Length);
        Assert.Equal(before, after[..before.Length]);
        Assert.Equal(1 + 10_000, after.Select(row => string.Join(',', row.Split(',')[..2])).Distinct().Count());
    }

    [Fact]
    public async Task A_training_that_version_2_stopped_goes_on_from_its_stored_search()
    {
        CopyTo(_shell.Store, version: 2);
        async Task<JsonElement> TrainingAsync() => (await _shell.JsonAsync("jobs", "list")).Json.GetProperty("jobs").EnumerateArray()
            .Single(job => job.GetProperty("name").GetString() == "stopped.json");
        JsonElement stopped = await TrainingAsync();

        await _shell.JsonAsync("jobs", "resume", stopped.GetProperty("job_id").GetString()!);

        JsonElement resumed = await TrainingAsync();
        Assert.Equal(("cancelled", "completed"), (stopped.GetProperty("state").GetString(), resumed.GetProperty("state").GetString()));
        Assert.InRange(stopped.GetProperty("done").GetInt64(), 1, resumed.GetProperty("done").GetInt64() - 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Each_of_its_jobs_still_makes_a_report(int version)
    {
        CopyTo(_shell.Store, version);
        foreach (var job in (await _shell.JsonAsync("jobs", "list")).Json.GetProperty("jobs").EnumerateArray())
        {
            string id = job.GetProperty("job_id").GetString()!;
            await _shell.JsonAsync("report", id, "--out", _shell.Folder.PathOf("report.html"));
            Expect.Mentions(File.ReadAllText(_shell.Folder.PathOf("report.html")), id);
        }
    }

    private static string Fixture(int version) => Repository.PathOf($"tests/Qcds.Lab.Cli.Tests/fixtures/store-v{version}");

    /// <summary>A later release may add fields.</summary>
    private static void Holds(JsonNode? then, JsonNode? now, string path)
    {
        switch (then)
        {
            case JsonObject fields:
                Assert.All(fields, field => Holds(field.Value, now?[field.Key], $"{path}.{field.Key}"));
                break;
            case JsonArray items:
                Assert.Equal((path, items.Count), (path, now?.AsArray().Count ?? -1));
                Assert.All(items.Index(), item => Holds(item.Item, now![item.Index], $"{path}[{item.Index}]"));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{path} was {then} and is {now}.");
                break;
        }
    }
}
