using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Cli.Infrastructure;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.VirtualRack;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// The host's share of whole jobs on the virtual rack, through the service and its store: the time that the instruments wait for
/// it, over all of the time. docs/benchmarks.md has the method.
/// </summary>
internal static class HostShareStudy
{
    /// <summary>Gigabit Ethernet.</summary>
    private const double BytesPerSecond = 100e6;

    private static readonly string[] Jobs = ["run", "shaped", "tune", "check", "all"];

    /// <param name="arguments">Jobs, which are played in turn on one store; a config file; and edits of it as for --set.</param>
    public static async Task<bool> RunAsync(string[] arguments)
    {
        string[] edits = [.. arguments.Where(argument => argument.Contains('='))];
        string? file = arguments.Except(edits).FirstOrDefault(argument => argument.EndsWith(".toml", StringComparison.Ordinal));
        string[] jobs = [.. arguments.Where(argument => !edits.Contains(argument) && argument != file)];
        if (jobs.Length == 0 || jobs.Except(Jobs).Any())
        {
            Console.Error.WriteLine(
                $"Use: host-share JOB… [CONFIG.toml] [KEY=VALUE…], with any of the jobs {string.Join(", ", Jobs)}.");
            return false;
        }

        // On one thread, the simulation's time can be told from the host's.
        ConfigDocument Config() => ConfigDocument.Load(
            file ?? Repository.PathOf("hardware-configs/virtual-rack.toml"),
            ["lab.driver=virtual-rack", "service.listen=127.0.0.1:0", "service.log_level=warning", "simulator.threads=1", .. edits]);
        using TemporaryFolder folder = new();
        await using TimedRack rack = new(VirtualRackSettings.Read(Config()));
        await using LabHost host = await LabHost.StartAsync(
            new HostOptions(HostRole.Server, Config(), folder.Path, folder.PathOf("store"), Seed: 1)
            {
                Override = services => services.AddSingleton<IDriver>(rack),
            });
        using LabClient client = new(new Uri(host.GrpcUrl), null, null);
        Console.WriteLine(
            "| job | instrument, s | batches | calls | round trips | MB | compilations | CPU, s | outside the driver | share |");
        foreach (string job in jobs)
        {
            Task<HostCosts> ending = rack.NextJob;
            string id = await SubmitAsync(client, job);

            // A watcher would add its own CPU time, so the job is only looked at now and then.
            V1.Job state;
            do
            {
                await Task.WhenAny(ending, Task.Delay(TimeSpan.FromSeconds(20)));
                state = await client.Jobs.GetJobAsync(new() { JobId = id });
            }
            while (state.State is V1.JobState.Queued or V1.JobState.Running);
            if (state.State != V1.JobState.Completed || !ending.IsCompleted)
            {
                Console.Error.WriteLine($"{job} did not play to its end: {state.Message}");
                return false;
            }

            Print(job, await ending);
        }

        return true;
    }

    private static void Print(string job, HostCosts costs)
    {
        double instrumentSeconds = costs.PlayingSeconds + (costs.Settlings * TimedRack.SettleSeconds);
        double hostSeconds = (costs.RoundTrips * TimedRack.RoundTripSeconds) + (costs.UploadedBytes / BytesPerSecond) + costs.CpuSeconds;
        Console.WriteLine(
            $"| {job} | {instrumentSeconds:F1} | {costs.Batches} | {costs.Calls} | {costs.RoundTrips} | " +
            $"{costs.UploadedBytes / 1e6:F1} | {costs.Compilations} | {costs.CpuSeconds:F3} | {costs.JobCpuSeconds:F3} | " +
            $"{hostSeconds / (hostSeconds + instrumentSeconds):0.0%} |");
    }

    private static async Task<string> SubmitAsync(LabClient client, string job)
    {
        Circuit circuit = job == "shaped" ? ShapedReference.Protocol : Repository.ExampleCircuit;
        V1.Classification task = new() { Circuit = circuit.ToMessage(), Dataset = Repository.ExampleDataset.ToMessage() };
        return job switch
        {
            "run" or "shaped" => (await client.Runs.SubmitRunAsync(new() { Experiment = new() { Classification = task } })).Job.JobId,
            "tune" => (await new V1.TuningService.TuningServiceClient(client.Calls)
                .SubmitTuningAsync(new() { Circuit = task.Circuit, Dataset = task.Dataset })).Job.JobId,
            _ => (await new V1.CalibrationService.CalibrationServiceClient(client.Calls).CalibrateAsync(new() { Routine = job })).JobId,
        };
    }
}
