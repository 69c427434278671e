using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Qcds.Lab.Runs.Catalog;

namespace Qcds.Lab.Service.Tests;

public sealed class RunCatalogTests
{
    [Fact]
    public async Task A_search_takes_text_literally_in_either_case_and_needs_every_condition()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.Run[] runs =
            [await RunAsync(lab, "100% Größe"), await RunAsync(lab, "a_b 'x'", "deep.json"), await RunAsync(lab, @"axb 100 \")];
        string[] ids = [.. runs.Select(run => run.Job.JobId)];
        await lab.Catalog.TagRunsAsync(new() { RunIds = { ids[0], ids[1] }, Add = { "good", " GOOD " } });
        await lab.Catalog.TagRunsAsync(new() { RunIds = { ids[1], ids[2] }, Add = { "good enough" } });
        await lab.Catalog.NoteRunAsync(new() { RunId = ids[2], Text = "χ drifted" });
        async Task FindsAsync(V1.ListRunsRequest request, params int[] expected)
        {
            V1.ListRunsResponse found = await lab.Runs.ListRunsAsync(request);
            Assert.Equal(expected, found.Runs.Select(run => Array.IndexOf(ids, run.Job.JobId)));
            Assert.Equal(expected.Length, found.Matches);
        }

        await FindsAsync(new() { Search = "%" }, 0);
        await FindsAsync(new() { Search = "a_b" }, 1);
        await FindsAsync(new() { Search = "'" }, 1);
        await FindsAsync(new() { Search = @"\" }, 2);
        await FindsAsync(new() { Search = "GRÖ" }, 0);
        await FindsAsync(new() { Search = "Χ 100" }, 2);
        await FindsAsync(new() { Search = "GRÜ" });
        await FindsAsync(new() { Search = "a\0" });
        await FindsAsync(new() { Search = "{0}" });
        await FindsAsync(new() { Search = $"four.csv classification {ids[1]}" }, 1);
        await FindsAsync(new() { Tags = { "Good" } }, 1, 0);
        await FindsAsync(new() { Tags = { "good", "good enough" } }, 1);
        await FindsAsync(new() { Tags = { "good" }, Search = "drifted" });
        await FindsAsync(new() { Circuit = "DEEP" }, 1);
        await FindsAsync(new() { Circuit = "100" });
        await FindsAsync(new() { States = { V1.JobState.Failed } });
        await FindsAsync(new() { States = { V1.JobState.Failed, V1.JobState.Completed } }, 2, 1, 0);
        await FindsAsync(new() { Since = runs[0].Job.SubmittedAt }, 2, 1, 0);
        await FindsAsync(new() { Until = runs[0].Job.SubmittedAt });
        await FindsAsync(new() { Since = runs[2].Job.SubmittedAt + new Duration { Seconds = 1 } });

        V1.ListRunsResponse first = await lab.Runs.ListRunsAsync(new() { Search = "100", PageSize = 1 });
        V1.ListRunsResponse last = await lab.Runs.ListRunsAsync(new() { Search = "100", PageSize = 1, PageToken = first.NextPageToken });
        Assert.Equal((ids[2], ids[0], 2, ""), (first.Runs[0].Job.JobId, last.Runs[0].Job.JobId, last.Matches, last.NextPageToken));
        Assert.Equal(["good"], last.Runs[0].Tags);

        await lab.Runs.ListRunsAsync(new() { Since = new() { Seconds = long.MaxValue } }).RefusedAsync(StatusCode.InvalidArgument, "since");
        await lab.Catalog.TagRunsAsync(new() { RunIds = { ids[0] }, Add = { "a\nb" } }).RefusedAsync(StatusCode.InvalidArgument, "tag");
        await lab.Catalog.NoteRunAsync(new() { RunId = ids[2], Text = new('x', 4000), Append = true })
            .RefusedAsync(StatusCode.InvalidArgument, "4010", "4000");

        // Only the second run would pass the limit, and the first must not change either.
        await lab.Catalog.TagRunsAsync(new() { RunIds = { ids[0], ids[1] }, Add = { Enumerable.Range(0, 31).Select(tag => $"{tag}") } })
            .RefusedAsync(StatusCode.InvalidArgument, ids[1], "33 tags");
        await FindsAsync(new() { Tags = { "30" } });
    }

    [Theory]
    [InlineData("2026-01-31", false, "2026-01-31T07:00:00")]
    [InlineData("2026-01-31", true, "2026-02-01T07:00:00")]
    [InlineData("2026-01-31T14:30", true, "2026-01-31T21:30:00")]
    [InlineData("2026-01-31T14:30:05.25Z", false, "2026-01-31T14:30:05")]
    [InlineData("2026-01-31T14:30:05+02:00", false, "2026-01-31T12:30:05")]
    [InlineData("2026-01-31 14:30:05 UTC", false, "2026-01-31T14:30:05")]
    [InlineData("2026-01-31 14:30:05 UTC-08:00", false, "2026-01-31T22:30:05")]
    [InlineData("01/02/2026", false, null)]
    [InlineData("2026-02-30", false, null)]
    [InlineData("9999-12-31", true, null)]
    public void A_date_is_in_the_users_zone_unless_it_names_one(string text, bool isEnd, string? utc)
    {
        TimeZoneInfo phoenix = TimeZoneInfo.CreateCustomTimeZone("Phoenix", TimeSpan.FromHours(-7), null, null);
        string Read() => $"{RunSearch.ParseTime(text, "--since", phoenix, isEnd)?.UtcDateTime:s}";
        if (utc is null)
        {
            Expect.Refusal(() => Read(), "--since", text);
        }
        else
        {
            Assert.Equal(utc, Read());
        }
    }

    [Fact]
    public async Task Tags_and_notes_of_a_running_run_are_kept_and_stay_text_in_pages_and_exports()
    {
        const string Tag = "=SUM(A1)<b>";
        const string Note = "</textarea><script>alert(1)</script>\n@cmd|'x'";
        SteppedDriver driver = new();
        await using TestLab lab = await TestLab.StartAsync(driver.Install);
        using Browser browser = new(lab);
        string id = await lab.SubmitAsync(Requests.SmallCat(4));
        await driver.AskedAsync();
        await browser.PostFormAsync($"/jobs/{id}/tag", ("tag", Tag));
        driver.Allow(100);
        Assert.Equal(16, (await lab.EndOfAsync(id)).Run.Job.Done);

        // The page has read the run by now, and must not keep what it read.
        await browser.GetAsync($"/jobs/{id}");
        await browser.PostFormAsync($"/jobs/{id}/note", ("note", Note.ReplaceLineEndings("\r\n")));

        Dictionary<string, byte[]> files = await lab.Runs.ExportRun(new() { RunId = id, Format = V1.ExportFormat.Csv }).ToFilesAsync();
        Answer download = await browser.GetAsync($"/jobs/{id}/files/run.json");
        foreach (string json in new[] { Encoding.UTF8.GetString(files["run.json"]), download.Text })
        {
            JsonElement record = JsonElement.Parse(json);
            Assert.Equal((Tag, Note), (record.GetProperty("tags")[0].GetString(), record.GetProperty("note").GetString()));
        }

        Assert.All(["points.csv", "shots.csv"], table => Assert.DoesNotMatch("[=@]", Encoding.UTF8.GetString(files[table])));
        foreach (string path in new[] { $"/jobs/{id}", $"/runs?tag={Uri.EscapeDataString(Tag)}&search=%3Cscript%3Ealert" })
        {
            string page = (await browser.GetAsync(path)).Text;
            Expect.Mentions(page, "&lt;script&gt;alert(1)", "=SUM(A1)&lt;b&gt;");
            Assert.DoesNotContain("<script>alert", page, StringComparison.Ordinal);
        }

        Assert.Equal(HttpStatusCode.BadRequest, (await browser.PostAsync($"/runs/delete?run={id}")).Status);
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync($"/runs/delete?run={id}&confirm=yes")).Status);
        Assert.Equal([Tag], (await lab.EndOfAsync(id)).Run.Tags);
    }

    [Fact]
    public async Task A_diff_names_what_was_changed_and_nothing_else()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.Run first = (await lab.RunToEndAsync(Requests.SmallCat(400))).Run;
        V1.Run same = (await lab.RunToEndAsync(Requests.SmallCat(400))).Run;
        await lab.RestartAsync("device.t1_us=25", "simulator.t1_us=30", "pulses.shot_wait_us=3000");
        V1.Experiment changed = Requests.SmallCat(400);
        JsonNode circuit = JsonNode.Parse(changed.Classification.Circuit.Json)!;
        circuit["layers"]![2]!["beta_phase"] = (double)circuit["layers"]![2]!["beta_phase"]! + 0.25;
        changed.Classification.Circuit.Json = circuit.ToJsonString();
        V1.Run second = (await lab.RunToEndAsync(changed, seed: 2)).Run;
        changed.Classification.Dataset.AlphaX[3] = 0.5;
        V1.Run moved = (await lab.RunToEndAsync(changed, seed: 2)).Run;
        async Task<V1.RunDiff> DiffAsync(V1.Run one, V1.Run other) =>
            await lab.Catalog.DiffRunsAsync(new() { FirstRunId = one.Job.JobId, SecondRunId = other.Job.JobId });

        V1.RunDiff none = await DiffAsync(first, same);
        Assert.Empty(none.Results.Concat(none.Circuit).Concat(none.Calibration).Concat(none.Config).Concat(none.Experiment));

        V1.RunDiff diff = await DiffAsync(first, second);
        Assert.Equal("layers[2].beta_phase", Assert.Single(diff.Circuit).Key);
        Assert.Equal(0.25, diff.Circuit[0].Change, 1e-12);
        Assert.Equal([("t1_us", "30", "25", -5.0)], diff.Calibration.Select(row => (row.Key, row.First, row.Second, row.Change)));
        Assert.Equal(["device.t1_us", "pulses.shot_wait_us"], diff.Config.Select(row => row.Key).Order());
        Assert.Equal("seed", Assert.Single(diff.Experiment).Key);
        Assert.Equal(second.Estimate.Accuracy - first.Estimate.Accuracy, diff.AccuracyChange);

        // Each class has 800 shots, and the accuracy is half the difference of their fractions.
        double[] fractions = [first.Estimate.PA, first.Estimate.PB, second.Estimate.PA, second.Estimate.PB];
        Assert.Equal(1, diff.AccuracyChangeError / (Math.Sqrt(fractions.Sum(p => p * (1 - p)) / 800) / 2), 0.03);
        Assert.Equal("1 differ in place, label or weight", Assert.Single((await DiffAsync(second, moved)).Experiment).Remark);
    }

    private static async Task<V1.Run> RunAsync(TestLab lab, string name, string circuit = "cat.json")
    {
        V1.Experiment experiment = Requests.SmallCat(1);
        experiment.Classification.Circuit.Name = circuit;
        V1.Run run = await lab.Runs.SubmitRunAsync(new() { Experiment = experiment, Options = new() { Name = name } });
        return (await lab.EndOfAsync(run.Job.JobId)).Run;
    }
}
