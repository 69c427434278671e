using System.Net;
using System.Reflection;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Qcds.Lab.Service.Hosting;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Qcds.Lab.Service.Access;

/// <summary>Stands before every route, gRPC or not. A route needs the operator role unless it is known to change nothing.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, TokenGate gate, HostOptions options)
{
    private const string Bearer = "Bearer ";

    private static readonly HashSet<string> MethodsThatOnlyRead =
    [
        .. from type in typeof(V1.Job).Assembly.GetTypes().Where(type => type is { IsAbstract: true, IsSealed: true })
           let service = type.GetProperty(nameof(V1.JobService.Descriptor), BindingFlags.Public | BindingFlags.Static)?.GetValue(null) as ServiceDescriptor
           from method in service?.Methods ?? []
           where method.GetOptions()?.IdempotencyLevel == MethodOptions.Types.IdempotencyLevel.NoSideEffects
           select $"/{service!.FullName}/{method.Name}",
    ];

    public static Caller CallerOf(HttpContext context) => context.Features.Get<Caller>()!;

    public Task InvokeAsync(HttpContext context)
    {
        if (!gate.WantsTokens && !NamesLoopback(context.Request.Host))
        {
            // A web page can point its own host name at 127.0.0.1, but the browser still sends that name.
            return RefuseAsync(context, StatusCode.PermissionDenied, "Without tokens the service answers only to localhost or a loopback address.");
        }

        string? header = context.Request.Headers.Authorization;
        string? token = header?.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) == true ? header[Bearer.Length..].Trim() : null;
        if (gate.Identify(token) is not { } caller)
        {
            return RefuseAsync(context, StatusCode.Unauthenticated, "The token is missing or wrong. Set QCDS_TOKEN, or send \"authorization: Bearer TOKEN\".");
        }

        if ((caller.Role != Role.Operator || options.Role == HostRole.Reader) && !OnlyReads(context))
        {
            return RefuseAsync(context, StatusCode.PermissionDenied, "This needs the operator role, and the caller may only read.");
        }

        context.Features.Set(caller);
        return next(context);
    }

    private static bool NamesLoopback(HostString host) =>
        host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host.Host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>The standard services, health and reflection, only read.</summary>
    private static bool OnlyReads(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method is { } method
            ? MethodsThatOnlyRead.Contains(method.FullName) || method.ServiceName.StartsWith("grpc.", StringComparison.Ordinal)
            : HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method);

    private static Task RefuseAsync(HttpContext context, StatusCode code, string message)
    {
        if (context.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true)
        {
            // gRPC's form of an error without a body.
            context.Response.ContentType = "application/grpc";
            context.Response.Headers.GrpcStatus = $"{(int)code}";
            context.Response.Headers.GrpcMessage = message;
            return Task.CompletedTask;
        }

        context.Response.StatusCode = code == StatusCode.Unauthenticated ? StatusCodes.Status401Unauthorized : StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(message);
    }
}
