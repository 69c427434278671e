using System.Collections.Concurrent;
using Grpc.Core;

namespace Qcds.Lab.Service.Endpoints;

/// <summary>The calls under way that are no jobs and yet may take long, so that their clients can ask how far they are.</summary>
public sealed class LongCalls(TimeProvider time)
{
    public const string ClientHeader = "qcds-client-id";

    private readonly ConcurrentDictionary<ServerCallContext, Call> _calls = new();

    /// <summary>Says what a call is doing, from now until it ends or says something else.</summary>
    /// <param name="share">Asked, from any thread, how much of that is done.</param>
    public void Doing(ServerCallContext context, string message, Func<double?>? share = null)
    {
        if (context.RequestHeaders.GetValue(ClientHeader) is not { } client)
        {
            return;
        }

        if (!_calls.TryGetValue(context, out Call? earlier))
        {
            context.GetHttpContext().Response.OnCompleted(() => Task.FromResult(_calls.TryRemove(context, out _)));
        }

        _calls[context] = new Call(client, earlier?.Began ?? time.GetTimestamp(), message, share);
    }

    public IEnumerable<V1.CallProgress> Of(string client) =>
        _calls.Values.Where(call => call.Client == client).OrderBy(call => call.Began).Select(call =>
        {
            V1.CallProgress progress = new() { Message = call.Message, Seconds = time.GetElapsedTime(call.Began).TotalSeconds };
            if (call.Share?.Invoke() is { } share)
            {
                progress.Share = share;
            }

            return progress;
        });

    private sealed record Call(string Client, long Began, string Message, Func<double?>? Share);
}
