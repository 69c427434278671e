using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs;

namespace Qcds.Lab.Cli.Infrastructure;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static int Of(V1.Job job) => job.State == V1.JobState.Completed ? Success : Failure;

    /// <summary>Only a fault in qcds itself is shown with its stack trace.</summary>
    public static (int Status, string Message) Explain(Exception error) => error switch
    {
        BadInputException => (BadInput, error.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound } call => (BadInput, call.Status.Detail),
        OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => (Failure, "Stopped before the end."),
        RpcException { Status.DebugException: { } cause } =>
            (Failure, $"No answer from the service: {cause.GetBaseException().Message.TrimEnd('.')}. " +
                "Check --server; a job that was submitted is kept."),
        RpcException call => (Failure, call.Status.Detail),
        BusyException or StoreException or InstrumentException or IOException or UnauthorizedAccessException => (Failure, error.Message),
        _ => (Failure, $"A fault in qcds itself: {error}"),
    };
}
