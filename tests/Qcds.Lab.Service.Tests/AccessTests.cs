using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Tests;

/// <summary>A service with TLS and tokens, on loopback.</summary>
public sealed class AccessTests : IAsyncLifetime, IDisposable
{
    /// <summary>Written out here, so that marking a method as read-only by mistake fails a test.</summary>
    private static readonly string[] VerbsThatOnlyRead =
        ["Get", "List", "Watch", "Stream", "Compile", "Predict", "Rescore", "Export", "Diff", "Read", "Fit", "Refit"];

    private TestLab _lab = null!;
    private GrpcChannel _channel = null!;
    private HttpClient _web = null!;
    private string _operator = "";
    private string _reader = "";

    public async Task InitializeAsync()
    {
        _lab = await TestLab.StartAsync();
        _operator = TokenFile.Add(_lab.Folder.PathOf("tokens.json"), new Caller("night-ci", Role.Operator));
        _reader = TokenFile.Add(_lab.Folder.PathOf("tokens.json"), new Caller("wall-display", Role.ReadOnly));
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new("CN=test", key, HashAlgorithmName.SHA256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _lab.Folder.Write("tls.pem", certificate.ExportCertificatePem());
        _lab.Folder.Write("tls.key", key.ExportPkcs8PrivateKeyPem());
        await _lab.RestartAsync(
            "service.tokens=tokens.json", "service.tls_certificate=tls.pem", "service.tls_key=tls.key", "service.log_level=debug");

        X509ChainPolicy trust = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        SocketsHttpHandler Handler() =>
            new() { UseProxy = false, AllowAutoRedirect = false, SslOptions = { CertificateChainPolicy = trust } };
        _channel = GrpcChannel.ForAddress(_lab.Host.GrpcUrl, new GrpcChannelOptions { HttpHandler = Handler(), DisposeHttpClient = true });
        _web = new HttpClient(Handler()) { BaseAddress = new Uri(_lab.Host.WebUrl!) };
    }

    public async Task DisposeAsync() => await _lab.DisposeAsync();

    public void Dispose()
    {
        _channel.Dispose();
        _web.Dispose();
    }

    [Fact]
    public async Task Every_rpc_refuses_a_missing_or_wrong_token_and_every_change_refuses_a_read_only_one()
    {
        IMethod[] methods = [.. _lab.Host.Services.GetRequiredService<EndpointDataSource>().Endpoints
            .Select(each => each.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method).OfType<IMethod>()];
        Assert.Superset(
            new HashSet<string> { "SubmitRun", "CancelJob", "Check", "ServerReflectionInfo" },
            methods.Select(method => method.Name).ToHashSet());
        foreach (IMethod method in methods)
        {
            bool onlyReads = method.ServiceName.StartsWith("grpc.", StringComparison.Ordinal)
                || VerbsThatOnlyRead.Any(verb => method.Name.StartsWith(verb, StringComparison.Ordinal));

            Assert.Equal((method.Name, StatusCode.Unauthenticated), (method.Name, await CallAsync(method.FullName, null)));
            Assert.Equal((method.Name, StatusCode.Unauthenticated), (method.Name, await CallAsync(method.FullName, _operator + "x")));
            Assert.Equal(
                (method.Name, !onlyReads),
                (method.Name, await CallAsync(method.FullName, _reader) is StatusCode.PermissionDenied or StatusCode.Unauthenticated));
        }
    }

    [Theory]
    [InlineData("/metrics")]
    [InlineData("/healthz")]
    public async Task Plain_routes_need_a_token_too(string path)
    {
        Assert.Equal(HttpStatusCode.Unauthorized, (await _web.GetAsync(path)).StatusCode);
        _web.DefaultRequestHeaders.Authorization = new("Bearer", _reader);
        Assert.Equal(HttpStatusCode.OK, (await _web.GetAsync(path)).StatusCode);
    }

    [Fact]
    public async Task An_operators_job_records_the_name_and_no_file_or_export_holds_the_token()
    {
        V1.RunService.RunServiceClient runs = new(_channel);
        V1.Run run = await runs.SubmitRunAsync(new() { Experiment = Requests.SmallCat(4) }, Headers(_operator));
        await runs.WatchRun(new() { RunId = run.Job.JobId }, Headers(_reader)).ToListAsync();
        Dictionary<string, byte[]> export = await runs.ExportRun(new() { RunId = run.Job.JobId }, Headers(_reader)).ToFilesAsync();
        await _lab.StopAsync();

        Assert.Equal("night-ci", run.Job.SubmittedBy);
        Assert.All(
            Directory.GetFiles(_lab.Folder.Path, "*", SearchOption.AllDirectories).Select(File.ReadAllBytes).Concat(export.Values)
                .Select(Encoding.Latin1.GetString),
            content => Assert.False(
                content.Contains(_operator, StringComparison.Ordinal) || content.Contains(_reader, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_removed_token_stops_working_at_once()
    {
        Assert.Equal(StatusCode.OK, await CallAsync("/qcds.v1.LabService/GetStatus", _reader));
        TokenFile.Remove(_lab.Folder.PathOf("tokens.json"), "wall-display");
        Assert.Equal(StatusCode.Unauthenticated, await CallAsync("/qcds.v1.LabService/GetStatus", _reader));
    }

    /// <summary>Only the settings are read, so nothing listens on these addresses.</summary>
    [Theory]
    [InlineData("service.listen=0.0.0.0:50551")]
    [InlineData("service.listen=0.0.0.0:50551", "service.tokens=tokens.json")]
    [InlineData("service.listen=[::]:50551", "service.tls_certificate=tls.pem")]
    [InlineData("service.web_listen=0.0.0.0:8080")]
    public void Any_address_but_loopback_needs_both_tls_and_tokens(params string[] edits) =>
        Expect.Refusal(() => ServiceSettings.Read(ConfigDocument.Load(null, edits), _lab.Folder.Path), "listen", "TLS and tokens");

    private static Metadata Headers(string? token) => token is null ? [] : [new("authorization", $"Bearer {token}")];

    /// <summary>Sends an empty message, which is a valid request of any type, and waits for the first answer.</summary>
    private async Task<StatusCode> CallAsync(string fullName, string? token)
    {
        Marshaller<byte[]> bytes = Marshallers.Create(message => message, message => message);
        Method<byte[], byte[]> method = new(MethodType.ServerStreaming, fullName.Split('/')[1], fullName.Split('/')[2], bytes, bytes);
        using var call = _channel.CreateCallInvoker().AsyncServerStreamingCall(method, null, new CallOptions(Headers(token)), []);
        try
        {
            await call.ResponseStream.MoveNext().WaitAsync(Expect.Patience);
            return StatusCode.OK;
        }
        catch (RpcException error)
        {
            return error.StatusCode;
        }
    }
}
