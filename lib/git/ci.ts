import type { Environment } from '../system/context';
import { readOptional } from '../system/files/read';
import { jsonOrNothing, valueAt } from '../system/formats/data';

/** What a CI system says it is building. */
interface CiJob {
  tag?: string;
  /** The branch that a pull request comes from. */
  source?: string;
  push?: string;
  /** A pull request's number, or true where the variables lack it. */
  pullRequest?: string | boolean;
  isScheduled?: boolean;
}

const after = (prefix: string, text = ''): string => (text.startsWith(prefix) ? text.slice(prefix.length) : '');

/** Some systems say `false` where there is no pull request, and some give its whole address. */
const numberIn = (text = ''): string | undefined => /(\d+)$/.exec(text)?.[1];

/** Each system under the variable that reveals it. */
const SYSTEMS: Record<string, (env: Environment) => CiJob> = {
  GITHUB_ACTIONS: (env) => ({
    tag: after('refs/tags/', env.GITHUB_REF),
    source: env.GITHUB_HEAD_REF,
    push: after('refs/heads/', env.GITHUB_REF),
    // Under pull_request_target, and when a merged pull request closes, the ref is the base branch's.
    pullRequest:
      /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? '')?.[1] ?? env.GITHUB_EVENT_NAME?.startsWith('pull_request'),
    isScheduled: env.GITHUB_EVENT_NAME === 'schedule',
  }),
  GITLAB_CI: (env) => ({
    tag: env.CI_COMMIT_TAG,
    source: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME,
    push: env.CI_COMMIT_BRANCH,
    pullRequest: env.CI_MERGE_REQUEST_IID || env.CI_EXTERNAL_PULL_REQUEST_IID,
    isScheduled: env.CI_PIPELINE_SOURCE === 'schedule',
  }),
  JENKINS_URL: (env) => ({
    // The Git plugin gives a tag as refs/tags/NAME, or as origin/tags/NAME when it was fetched under that name.
    tag: env.TAG_NAME || /^(?:refs|(?:refs\/remotes\/)?origin(?:\/refs)?)\/tags\/(.+)/.exec(env.GIT_BRANCH ?? '')?.[1],
    source: env.CHANGE_BRANCH,
    push: env.BRANCH_NAME || env.GIT_BRANCH?.replace(/^(?:refs\/remotes\/)?origin\//, ''),
    pullRequest: env.CHANGE_ID,
  }),
  CIRCLECI: (env) => ({
    tag: env.CIRCLE_TAG,
    push: env.CIRCLE_BRANCH,
    // A tag's job is also told of an open pull request that has its commit.
    pullRequest: !env.CIRCLE_TAG && numberIn(env.CIRCLE_PULL_REQUEST),
  }),
  TRAVIS: (env) => ({
    tag: env.TRAVIS_TAG,
    source: env.TRAVIS_PULL_REQUEST_BRANCH,
    push: env.TRAVIS_BRANCH,
    pullRequest: numberIn(env.TRAVIS_PULL_REQUEST),
    isScheduled: env.TRAVIS_EVENT_TYPE === 'cron',
  }),
  BUILDKITE: (env) => ({
    tag: env.BUILDKITE_TAG,
    push: env.BUILDKITE_BRANCH,
    pullRequest: numberIn(env.BUILDKITE_PULL_REQUEST),
    isScheduled: env.BUILDKITE_SOURCE === 'schedule',
  }),
  BITBUCKET_BUILD_NUMBER: (env) => ({
    tag: env.BITBUCKET_TAG,
    push: env.BITBUCKET_BRANCH,
    pullRequest: env.BITBUCKET_PR_ID,
  }),
  TF_BUILD: (env) => ({
    tag: after('refs/tags/', env.BUILD_SOURCEBRANCH),
    source: env.SYSTEM_PULLREQUEST_SOURCEBRANCH,
    push: after('refs/heads/', env.BUILD_SOURCEBRANCH),
    pullRequest: env.SYSTEM_PULLREQUEST_PULLREQUESTNUMBER || env.SYSTEM_PULLREQUEST_PULLREQUESTID,
    isScheduled: env.BUILD_REASON === 'Schedule',
  }),
  CODEBUILD_BUILD_ID: (env) => ({
    tag: after('tag/', env.CODEBUILD_WEBHOOK_TRIGGER),
    push: env.CODEBUILD_WEBHOOK_HEAD_REF,
    pullRequest: after('pr/', env.CODEBUILD_WEBHOOK_TRIGGER),
  }),
};

const jobsIn = (env: Environment): CiJob[] =>
  Object.entries(SYSTEMS).flatMap(([sign, describe]) => (env[sign] ? describe(env) : []));

/** The tag that a CI system is building, if it is building one. */
export const tagFromCi = (env: Environment): string | undefined => jobsIn(env).find(({ tag }) => tag)?.tag;

/** The branch that a CI system checked out as a detached HEAD. A tag's build has none. */
export function branchFromCi(env: Environment): string | undefined {
  for (const { tag, source, push } of jobsIn(env)) {
    const branch = source || push;
    if (tag || branch?.startsWith('refs/tags/')) return undefined;
    if (branch) return branch.replace(/^refs\/heads\//, '');
  }
  // Scripts written for the Go suite set this by hand.
  return env.TRAVIS_BRANCH || undefined;
}

/** What has started this CI job. Undefined outside CI, and where the system does not tell. */
export function eventFromCi(env: Environment): 'pullRequest' | 'schedule' | 'tag' | 'branch' | undefined {
  for (const { tag, source, push, pullRequest, isScheduled } of jobsIn(env)) {
    if (pullRequest || source) return 'pullRequest';
    if (isScheduled) return 'schedule';
    if (tag) return 'tag';
    if (push) return 'branch';
  }
  return undefined;
}

/** The repository's default branch, on the systems that tell. */
export function defaultBranchFromCi(env: Environment): string | undefined {
  const event = env.GITHUB_EVENT_PATH && jsonOrNothing(readOptional(env.GITHUB_EVENT_PATH) ?? '');
  const ofEvent = valueAt(event, 'repository', 'default_branch');
  if (typeof ofEvent === 'string') return ofEvent;
  return env.CI_DEFAULT_BRANCH || env.BUILDKITE_PIPELINE_DEFAULT_BRANCH || undefined;
}

/** The number of the pull request that this CI job is for. */
export function pullRequestFromCi(env: Environment): string | undefined {
  const found = jobsIn(env).find(({ pullRequest }) => pullRequest)?.pullRequest;
  if (found !== true) return found || undefined;
  const event = env.GITHUB_EVENT_PATH && jsonOrNothing(readOptional(env.GITHUB_EVENT_PATH) ?? '');
  const number = valueAt(event, 'pull_request', 'number') ?? valueAt(event, 'number');
  return typeof number === 'number' ? String(number) : undefined;
}
