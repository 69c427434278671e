// Tells two displacements apart with a cat state, and prints the accuracy as it comes in. Start `qcds serve` first.
using Grpc.Core;
using Grpc.Net.Client;
using Qcds.V1;

string url = Environment.GetEnvironmentVariable("QCDS_SERVER") ?? "http://127.0.0.1:50551";
using GrpcChannel channel = GrpcChannel.ForAddress(
    url, new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false }, MaxReceiveMessageSize = 64 << 20 });
RunService.RunServiceClient runs = new(channel);

// The qubit ends up excited with probability sin²(β alpha_p).
const double Beta = 0.24;
Gates cat = new() { Layers = { new Layer { Theta = Math.PI / 2, BetaMagnitude = Beta } }, FinalRotation = new Rotation() };
Dataset dataset = new() { AlphaX = { 0, 0 }, AlphaP = { 0, Math.PI / 2 / Beta }, Labels = { 0, 1 } };
SubmitRunRequest request = new()
{
    Experiment = new Experiment
    {
        Classification = new Classification { Circuit = new Circuit { Name = "cat", Gates = cat }, Dataset = dataset },
        ShotsPerPoint = 8192,
    },

    // With a key, the request can be sent again if its answer is lost.
    Options = new JobOptions { Name = "C# example", Seed = 1, IdempotencyKey = Guid.NewGuid().ToString() },
};

try
{
    Run run = await runs.SubmitRunAsync(request);
    using AsyncServerStreamingCall<RunUpdate> watch = runs.WatchRun(new WatchRunRequest { RunId = run.Job.JobId });
    await foreach (RunUpdate update in watch.ResponseStream.ReadAllAsync())
    {
        run = update.Run;
        foreach (BatchProgress batch in update.Batches)
        {
            Console.WriteLine($"{batch.ShotsDone} shots: accuracy {batch.Accuracy:0.000} +- {batch.AccuracyError:0.000}");
        }
    }

    Console.WriteLine($"Run {run.Job.JobId} on the {run.Job.Driver}: {run.Job.State}. {run.Job.Message}");
    return run.Job.State == JobState.Completed ? 0 : 1;
}
catch (RpcException error)
{
    Console.Error.WriteLine($"{error.StatusCode}: {error.Status.Detail}");
    return 1;
}
