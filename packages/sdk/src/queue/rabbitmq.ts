export type { RabbitmqBrokerOptions } from '@framewire/queue/rabbitmq/options';
export { rabbitmqBroker } from '@framewire/queue/rabbitmq/rabbitmq-backend';
