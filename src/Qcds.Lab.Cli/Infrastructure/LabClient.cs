using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Service.Endpoints;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>A channel to the service, with the caller's token on every call.</summary>
internal sealed class LabClient : IDisposable
{
    private const string TokenVariable = "QCDS_TOKEN";
    private const string CertificateVariable = "QCDS_CA_FILE";

    private readonly GrpcChannel _channel;

    public LabClient(Uri address, string? token, string? trustedCertificatePath)
    {
        SocketsHttpHandler handler =
            new() { UseProxy = false, ConnectTimeout = TimeSpan.FromSeconds(10), KeepAlivePingDelay = TimeSpan.FromSeconds(30) };
        if (trustedCertificatePath is not null)
        {
            handler.SslOptions = Trusting(trustedCertificatePath);
        }

        _channel = GrpcChannel.ForAddress(
            address,
            new GrpcChannelOptions
            {
                HttpHandler = handler,
                DisposeHttpClient = true,
                MaxReceiveMessageSize = ServiceSettings.MaxMessageBytes,
            });
        Metadata.Entry[] authorization = token is null ? [] : [new("authorization", $"Bearer {token}")];
        Calls = _channel.Intercept(headers => [.. headers, new(LongCalls.ClientHeader, Id), .. authorization]);
    }

    /// <summary>By which the service knows this client's calls.</summary>
    public string Id { get; } = $"{Guid.NewGuid():N}";

    /// <summary>For making the client of any service.</summary>
    public CallInvoker Calls { get; }

    public V1.JobService.JobServiceClient Jobs => new(Calls);

    public V1.RunService.RunServiceClient Runs => new(Calls);

    public V1.RunCatalogService.RunCatalogServiceClient Catalog => new(Calls);

    public static LabClient ToServer(string server)
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
        if (!Uri.TryCreate(server.Contains("://", StringComparison.Ordinal) ? server : $"http://{server}",
            UriKind.Absolute, out Uri? address)
            || address.Scheme is not ("http" or "https"))
        {
            throw new BadInputException("--server", $"{Require.Quote(server)} is not an address such as http://127.0.0.1:50551.");
        }

        return address is { Scheme: "http", IsLoopback: false }
            ? throw new BadInputException(
                "--server", $"{Require.Quote(server)} is not loopback, where a service speaks only TLS. Use https://.")
            : new LabClient(address, Variable(TokenVariable), Variable(CertificateVariable));
    }

    public void Dispose() => _channel.Dispose();

    private static SslClientAuthenticationOptions Trusting(string path)
    {
        X509ChainPolicy policy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        try
        {
            OverwriteGuard.NoteInput(path);
            policy.CustomTrustStore.ImportFromPemFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new BadInputException(CertificateVariable, $"{path} could not be read as a PEM certificate. {error.Message}");
        }

        return new SslClientAuthenticationOptions { CertificateChainPolicy = policy };
    }
}
