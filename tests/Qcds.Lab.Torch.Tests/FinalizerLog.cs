using System.Collections.Concurrent;
using System.Diagnostics.Tracing;
using System.Runtime.CompilerServices;

namespace Qcds.Lab.Torch.Tests;

/// <summary>Hears from the runtime which types it finalizes, in the whole process.</summary>
internal sealed class FinalizerLog : EventListener
{
    private const EventKeywords GarbageCollector = (EventKeywords)1;

    private readonly ConcurrentQueue<nint> _types = new();
    private readonly TaskCompletionSource _markerSeen = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Those of <paramref name="watched"/> of which the action left an object to the finalizer.</summary>
    public static async Task<Type[]> LeftByAsync(Action action, params Type[] watched)
    {
        FinalizeAll();
        using FinalizerLog log = new();
        action();
        FinalizeAll();

        // Events come late but in order, so the marker's is the last.
        DropMarker();
        FinalizeAll();
        await log._markerSeen.Task.WaitAsync(Expect.Patience);
        return [.. watched.Where(type => log._types.Contains(type.TypeHandle.Value))];
    }

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "Microsoft-Windows-DotNETRuntime")
        {
            EnableEvents(eventSource, EventLevel.Verbose, GarbageCollector);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (eventData is { EventName: "FinalizeObject", Payload: [nint type, ..] })
        {
            _types.Enqueue(type);
            if (type == typeof(Marker).TypeHandle.Value)
            {
                _markerSeen.TrySetResult();
            }
        }
    }

    private static void FinalizeAll()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void DropMarker() => GC.KeepAlive(new Marker());

    private sealed class Marker
    {
        ~Marker() => GC.KeepAlive(this);
    }
}
