using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;
using Status = Grpc.Core.Status;

namespace Qcds.Lab.Service.Endpoints;

/// <summary>The one place where exceptions become status codes.</summary>
internal sealed partial class ErrorInterceptor(ILogger<ErrorInterceptor> logger) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception error) when (error is not RpcException)
        {
            throw Translate(error, context);
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (Exception error) when (error is not RpcException)
        {
            throw Translate(error, context);
        }
    }

    [LoggerMessage(200, LogLevel.Error, "{Method} hit a fault in the software")]
    private partial void LogFault(string method, Exception error);

    private RpcException Translate(Exception error, ServerCallContext context)
    {
        if (error is BadInputException bad)
        {
            BadRequest detail =
                new() { FieldViolations = { new BadRequest.Types.FieldViolation { Field = bad.Field, Description = bad.Problem } } };
            return new Google.Rpc.Status
            {
                Code = (int)Code.InvalidArgument,
                Message = bad.Message,
                Details = { Any.Pack(detail) },
            }.ToRpcException();
        }

        StatusCode? code = error switch
        {
            NotFoundException => StatusCode.NotFound,
            BusyException => StatusCode.ResourceExhausted,
            _ when context.CancellationToken.IsCancellationRequested => StatusCode.Cancelled,

            // A write can find the client gone before the call's own token has heard of it.
            _ when context.GetHttpContext().RequestAborted.IsCancellationRequested => StatusCode.Cancelled,

            // Not UNAVAILABLE, which clients take for a lost connection and retry.
            StoreException or InstrumentException or IOException => StatusCode.FailedPrecondition,
            _ => null,
        };
        if (code is null)
        {
            LogFault(context.Method, error);
        }

        return new RpcException(new Status(
            code ?? StatusCode.Internal,
            code is null ? $"A fault in qcds itself; the service's log has the details. {error.Message}" : error.Message));
    }
}
