using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Cli.Infrastructure;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static int Of(V1.Job job) => job.State == V1.JobState.Completed ? Success : Failure;

    /// <summary>Only a fault in qcds itself is shown with its stack trace.</summary>
    public static (int Status, string Message) Explain(Exception error, string? server) => error switch
    {
        BadInputException => (BadInput, error.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound } call => (BadInput, call.Status.Detail),
        OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => (Failure, "Stopped before the end."),
        RpcException { Status.DebugException: { } cause } when SpeaksOnlyHttp1(cause) =>
            (BadInput, $"--server: {server} answers like a web page. Give the service's gRPC address, which qcds serve prints first. " +
                "By default its port is one below the page's."),
        RpcException { Status.DebugException: { } cause } =>
            (Failure, $"No answer from the service: {cause.GetBaseException().Message.TrimEnd('.')}. " +
                "Check --server; a job that was submitted is kept."),
        RpcException call => (Failure, call.Status.Detail),
        BusyException or StoreException or InstrumentException or IOException or UnauthorizedAccessException => (Failure, error.Message),
        _ => (Failure, $"A fault in qcds itself: {error}"),
    };

    /// <summary>Without TLS such a port answers with the HTTP/2 error HTTP_1_1_REQUIRED. With TLS no protocol is agreed on.</summary>
    private static bool SpeaksOnlyHttp1(Exception? error) => error switch
    {
        null => false,
        HttpProtocolException { ErrorCode: 0xD } or HttpRequestException { HttpRequestError: HttpRequestError.VersionNegotiationError } =>
            true,
        _ => error.Message.Contains("no application protocol", StringComparison.Ordinal) || SpeaksOnlyHttp1(error.InnerException),
    };
}
