using Grpc.Core;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Endpoints;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests;

public sealed class LongCallTests
{
    /// <summary>Each of these would take minutes.</summary>
    [Theory]
    [InlineData("predicting 4,000 points")]
    [InlineData("drawing predicted-response, figure 1 of 3")]
    public async Task A_long_call_tells_its_own_client_how_far_it_is_and_ends_when_it_is_cancelled(string message)
    {
        await using TestLab lab = await TestLab.StartAsync();
        using CancellationTokenSource cancel = new(Expect.Patience);
        CallOptions options = new([new(LongCalls.ClientHeader, "mine")], cancellationToken: cancel.Token);
        V1.Circuit deep = Cat.OfDepth(100).ToMessage();
        V1.Dataset points = SensingTask.Named("rings").Draw(2000, seed: 1, TaskSplit.Test).ToMessage();
        Task call = message.StartsWith("predicting", StringComparison.Ordinal)
            ? new V1.ModelService.ModelServiceClient(lab.Channel)
                .PredictAsync(new() { Circuit = deep, Points = points }, options).ResponseAsync
            : new V1.FigureService.FigureServiceClient(lab.Channel).ExportFigures(new() { Circuit = deep }, options).ToListAsync();
        async Task<V1.CallProgress?> AskUntilAsync(Func<V1.CallProgress?, bool> reached)
        {
            DateTime deadline = DateTime.UtcNow + Expect.Patience;
            V1.CallProgress? progress;
            do
            {
                progress = (await lab.Jobs.ListCallsAsync(new() { ClientId = "mine" }, deadline: deadline)).Calls.SingleOrDefault();
            }
            while (!reached(progress));
            return progress;
        }

        V1.CallProgress? begun = await AskUntilAsync(progress => progress is not null);
        Assert.Empty((await lab.Jobs.ListCallsAsync(new() { ClientId = "another" })).Calls);
        await cancel.CancelAsync();

        Assert.Equal((message, true), (begun!.Message, begun.HasShare));
        Assert.Equal(StatusCode.Cancelled, (await Assert.ThrowsAsync<RpcException>(() => call)).StatusCode);
        await AskUntilAsync(progress => progress is null);
    }

    [Fact]
    public void A_file_is_written_no_further_once_its_call_is_cancelled()
    {
        using TemporaryFolder folder = new();
        using CancellationTokenSource cancel = new();
        int pieces = 0;
        OutputFile file = new("large", stream =>
        {
            for (; pieces < 100; pieces++)
            {
                (pieces == 3 ? cancel : null)?.Cancel();
                stream.Write("piece"u8);
            }
        });

        Assert.Throws<OperationCanceledException>(() => file.Open(folder.Path, cancel.Token));

        Assert.Equal(3, pieces);
        Assert.Empty(Directory.GetFiles(folder.Path));
    }
}
