using System.Diagnostics;
using Grpc.Core;
using Qcds.Lab.Cli.Infrastructure;
using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Tests;

public sealed class CrashTests
{
    private const int Points = 200;
    private const int ShotsPerPoint = 5000;

    /// <summary>Paced at about 0.1 s a batch, the run outlasts all 40 interruptions; the last server plays the rest flat out.</summary>
    private static readonly string[] Paced = ["simulator.real_time=true", "simulator.real_time_speed=110"];

    [Fact]
    public async Task After_20_kills_and_20_cancels_a_run_equals_the_uninterrupted_one()
    {
        using Shell shell = new();
        SeededRandom moments = new(40);
        List<V1.BatchProgress> reported = [];
        string id = "";
        for (int life = 0; life < 20; life++)
        {
            Task<V1.Job?> watching;
            using (ServerProcess server = await ServerProcess.StartAsync(shell.Store, Paced))
            {
                id = life == 0 ? await SubmitAsync(server.Client) : id;
                watching = WatchAsync(server.Client, id, reported);
                await Task.Delay(moments.Next(200));
                await server.Client.Jobs.CancelJobAsync(new() { JobId = id });
                Assert.Equal(V1.JobState.Cancelled, (await watching)!.State);

                // The kill comes a moment after a batch has been reported, so that there is always something to lose.
                int before = reported.Count;
                await server.Client.Jobs.ResumeJobAsync(new() { JobId = id });
                watching = WatchAsync(server.Client, id, reported);
                while (reported.Count == before && !watching.IsCompleted)
                {
                    await Task.Delay(5);
                }

                await Task.Delay(moments.Next(150));
            }

            Assert.Null(await watching);
        }

        Assert.Equal("interrupted", (await shell.JsonAsync("runs", "show", id)).Text("state"));
        Assert.InRange(reported.Count, 20, int.MaxValue);
        using ServerProcess last = await ServerProcess.StartAsync(shell.Store);
        Assert.Equal(V1.JobState.Completed, (await WatchAsync(last.Client, id, reported))!.State);

        // Each batch was reported once, and the store still has that very batch, down to the time at which it came.
        List<V1.BatchProgress> stored = [];
        await WatchAsync(last.Client, id, stored);
        Assert.Equal(stored, reported);
        Assert.Equal(Enumerable.Range(0, stored.Count), stored.Select(batch => batch.Index));
        Assert.Equal(Enumerable.Repeat(ShotsPerPoint, Points), (await last.Client.Runs.GetRunAsync(new() { RunId = id })).Shots);
        Assert.Equal(await ShotsAsync(last.Client, await SubmitAsync(last.Client)), await ShotsAsync(last.Client, id));
    }

    [SkippableFact]
    public async Task Sigterm_stops_the_server_cleanly_with_its_run_interrupted()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        using Shell shell = new();
        using ServerProcess server = await ServerProcess.StartAsync(shell.Store, "simulator.real_time=true");
        string id = await SubmitAsync(server.Client);
        using var watch = server.Client.Jobs.WatchJob(new() { JobId = id });
        await watch.ResponseStream.ReadAllAsync().FirstAsync(job => job.State == V1.JobState.Running);

        using Process signal = Process.Start("sh", ["-c", $"kill -TERM {server.Process.Id}"]);
        await server.Process.WaitForExitAsync().WaitAsync(Expect.Patience);

        Assert.Equal(0, server.Process.ExitCode);
        Expect.Mentions((await shell.JsonAsync("runs", "show", id)).Text("message"), "service was stopped");
    }

    private static async Task<string> SubmitAsync(LabClient client)
    {
        V1.Sequences rabi = new()
        {
            Sequences_ =
            {
                Enumerable.Range(0, Points).Select(
                    point => new V1.Sequence { Steps = { new V1.SequenceStep { Rotation = new() { Theta = point / 50.0 } } } }),
            },
        };
        return (await client.Runs.SubmitRunAsync(
            new() { Experiment = new() { Sequences = rabi, ShotsPerPoint = ShotsPerPoint }, Options = new() { Seed = 11 } })).Job.JobId;
    }

    /// <summary>Adds the batches that follow those already seen.</summary>
    /// <returns>The job once it has stopped, or null if the server went first.</returns>
    private static async Task<V1.Job?> WatchAsync(LabClient client, string id, List<V1.BatchProgress> seen)
    {
        using var call = client.Runs.WatchRun(new() { RunId = id, FromBatch = seen.Count }, deadline: DateTime.UtcNow + Expect.Patience);
        V1.Job? job = null;
        try
        {
            await foreach (V1.RunUpdate update in call.ResponseStream.ReadAllAsync())
            {
                seen.AddRange(update.Batches);
                job = update.Run.Job;
            }

            return job;
        }
        catch (RpcException error) when (error.StatusCode != StatusCode.DeadlineExceeded)
        {
            return null;
        }
    }

    private static async Task<List<V1.ShotBatch>> ShotsAsync(LabClient client, string id)
    {
        using var call = client.Runs.StreamShots(new() { RunId = id, Follow = true }, deadline: DateTime.UtcNow + Expect.Patience);
        return await call.ResponseStream.ReadAllAsync().Select(batch => new V1.ShotBatch(batch) { AcquiredAt = null }).ToListAsync();
    }
}
