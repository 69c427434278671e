using Google.Protobuf;
using Grpc.Core;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests;

internal static class Requests
{
    /// <summary>A depth-6 cat on two points at its fringe's trough (A) and two at its crest (B).</summary>
    public static V1.Experiment SmallCat(int shots) => new()
    {
        ShotsPerPoint = shots,
        Classification = new()
        {
            Circuit = Cat.OfDepth(6).ToMessage(),
            Dataset = new() { Name = "four.csv", AlphaX = { 0, 0, 0, 0 }, AlphaP = { 0, 0, 1.09, 1.09 }, Labels = { 0, 0, 1, 1 } },
        },
    };

    public static V1.Experiment Example() =>
        new()
        {
            Classification = new() { Circuit = Repository.ExampleCircuit.ToMessage(), Dataset = Repository.ExampleDataset.ToMessage() },
        };

    /// <returns>The run's id.</returns>
    public static async Task<string> SubmitAsync(
        this TestLab lab, V1.Experiment experiment, V1.Priority priority = default, ulong seed = 1) =>
        (await lab.Runs.SubmitRunAsync(new() { Experiment = experiment, Options = new() { Priority = priority, Seed = seed } })).Job.JobId;

    public static async Task<V1.RunDetails> RunToEndAsync(this TestLab lab, V1.Experiment experiment, ulong seed = 1) =>
        await lab.EndOfAsync(await lab.SubmitAsync(experiment, seed: seed));

    public static async Task<V1.RunDetails> EndOfAsync(this TestLab lab, string runId)
    {
        await lab.WaitAsync(runId);
        return await lab.Runs.GetRunAsync(new() { RunId = runId });
    }

    public static async Task<V1.Job> JobAsync(this TestLab lab, string jobId) => await lab.Jobs.GetJobAsync(new() { JobId = jobId });

    public static async Task<List<T>> ToListAsync<T>(this AsyncServerStreamingCall<T> call)
    {
        using (call)
        {
            return await call.ResponseStream.ReadAllAsync().ToListAsync().AsTask().WaitAsync(Expect.Patience);
        }
    }

    /// <summary>The stored batches without the times at which they came.</summary>
    public static async Task<List<V1.ShotBatch>> TimelessShotsAsync(this TestLab lab, string runId) =>
        (await lab.Runs.StreamShots(new() { RunId = runId }).ToListAsync())
            .ConvertAll(batch => new V1.ShotBatch(batch) { AcquiredAt = null });

    public static async Task<Dictionary<string, byte[]>> ToFilesAsync(this AsyncServerStreamingCall<V1.FileChunk> call) =>
        (await call.ToListAsync()).GroupBy(chunk => chunk.Path)
            .ToDictionary(file => file.Key, file => file.SelectMany(chunk => chunk.Data).ToArray());

    public static async Task<RpcException> RefusedAsync<T>(this AsyncUnaryCall<T> call, StatusCode code, params string[] mentions)
        where T : IMessage
    {
        RpcException error = await Assert.ThrowsAsync<RpcException>(async () => await call);
        Assert.Equal(code, error.StatusCode);
        Expect.Mentions(error.Status.Detail, mentions);
        return error;
    }
}
