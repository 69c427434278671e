using Grpc.Core;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>Shows how far a command's long calls have come, such as a prediction or a report. A quick command shows nothing.</summary>
internal static class CallFollower
{
    private static readonly TimeSpan LinePeriod = TimeSpan.FromSeconds(3);

    /// <summary>Goes on until it is stopped, and never throws: whatever fails here also fails the call itself, which says why.</summary>
    public static async Task FollowAsync(LabClient client, Output output, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                await Task.Delay(LinePeriod, stop);
                V1.ListCallsRequest request = new() { ClientId = client.Id };
                foreach (V1.CallProgress call in (await client.Jobs.ListCallsAsync(request, cancellationToken: stop)).Calls)
                {
                    string share = call.HasShare ? $": {Math.Floor(100 * call.Share)}%" : "";
                    output.Note($"{call.Message}{share} ({Output.Duration(Math.Round(call.Seconds))} so far)");
                }
            }
        }
        catch (Exception error) when (error is OperationCanceledException or RpcException)
        {
            // The command has ended, or the service is older than this call.
        }
    }
}
