using System.Net;
using System.Reflection;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Pages;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Qcds.Lab.Service.Access;

/// <summary>Stands before every route, gRPC or not. A route needs the operator role unless it is known to change nothing.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, TokenGate gate, HostOptions options, TimeProvider time)
{
    private const string Bearer = "Bearer ";

    private static readonly HashSet<string> MethodsThatOnlyRead =
    [
        .. from type in typeof(V1.Job).Assembly.GetTypes().Where(type => type is { IsAbstract: true, IsSealed: true })
           let service = type.GetProperty(
               nameof(V1.JobService.Descriptor), BindingFlags.Public | BindingFlags.Static)?.GetValue(null) as ServiceDescriptor
           from method in service?.Methods ?? []
           where method.GetOptions()?.IdempotencyLevel == MethodOptions.Types.IdempotencyLevel.NoSideEffects
           select $"/{service!.FullName}/{method.Name}",
    ];

    private readonly BrowserSession _session = new(gate, time);

    public static Caller CallerOf(HttpContext context) => context.Features.Get<Caller>()!;

    public static Caller CallerOf(ServerCallContext context) => CallerOf(context.GetHttpContext());

    public Task InvokeAsync(HttpContext context)
    {
        if (!gate.WantsTokens && !NamesLoopback(context.Request.Host))
        {
            // A web page can point its own host name at 127.0.0.1, but the browser still sends that name.
            return RefuseAsync(
                context, StatusCode.PermissionDenied, "Without tokens the service answers only to localhost or a loopback address.");
        }

        HttpRequest request = context.Request;
        if (CrossSite.IsForeign(request))
        {
            return RefuseAsync(context, StatusCode.PermissionDenied, "The request came from another site. Open the service's own page.");
        }

        // These two are answered here, so that no route behind this point needs an exception to the rules.
        if (gate.WantsTokens && HttpMethods.IsPost(request.Method)
            && request.Path.Value is BrowserSession.SignInPath or BrowserSession.SignOutPath)
        {
            return request.Path == BrowserSession.SignInPath ? _session.SignInAsync(context) : BrowserSession.SignOutAsync(context);
        }

        if (gate.Identify(TokenOf(context)) is not { } caller)
        {
            return BrowserSession.WantsPage(request)
                ? SignInPage.WriteAsync(
                    context.Response, HttpMethods.IsGet(request.Method) ? request.GetEncodedPathAndQuery() : "/", wasWrong: false)
                : RefuseAsync(
                    context,
                    StatusCode.Unauthenticated,
                    "The token is missing or wrong. Set QCDS_TOKEN, or send \"authorization: Bearer TOKEN\".");
        }

        if ((caller.Role != Role.Operator || options.Role == HostRole.Reader) && !OnlyReads(context))
        {
            return RefuseAsync(context, StatusCode.PermissionDenied, "This needs the operator role, and the caller may only read.");
        }

        context.Features.Set(caller);
        return next(context);
    }

    private static bool NamesLoopback(HostString host) =>
        host.Host.Equals(
            "localhost",
            StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host.Host, out IPAddress? address) && IPAddress.IsLoopback(address));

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

        context.Response.StatusCode =
            code == StatusCode.Unauthenticated ? StatusCodes.Status401Unauthorized : StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(message);
    }

    /// <summary>A browser's cookie counts for pages only.</summary>
    private string? TokenOf(HttpContext context)
    {
        string? header = context.Request.Headers.Authorization;
        return header?.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) == true
            ? header[Bearer.Length..].Trim()
            : context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is null ? _session.TokenOf(context) : null;
    }
}
